import openpyxl
import pytest

from trussopt_gui.formats.importing.choices import parse_units
from trussopt_gui.formats.importing.sections import read_section_table
from trussopt_gui.model.errors import InputError
from trussopt_gui.model.schema import CustomSection

MM = parse_units("mm,N,kg")


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, units=MM, warn=lambda message: None):
        (tmp_path / "stock.csv").write_text(content, "utf-8")
        return read_section_table(tmp_path / "stock.csv", units, warn)

    return write_and_read


@pytest.mark.parametrize(
    "content",
    [
        "Name,Area,Radius\nI 200,2500,20\n",
        "Name,A,r\nI 200,2500,20\n",
        "Stock list\n\nProfil;A [cm²];iy [cm];iz [cm]\nI 200;25,0;8,3;2,0\n",
        "Section,A (cm2),Iy (cm4),Iz (cm^4),r (mm)\nI 200,25,1900,100,12\n",
        "SECTION,A (cm2),IY (cm),IZ (cm)\nI 200,25,8.3,2\n",
        "Size,A,iy,iz,iv\n,cm2,cm,cm,cm\nI 200,25,3,3,2\n",
        "Type,A,I\nI 200,2500,1e6\n",
        "Designation,A,Iy,Iz,iy,iz\nI 200,2500,1.9e7,1e6,83,20\n",
    ],
)
def test_the_least_radius_is_found(read, content):
    assert read(content) == {"I 200": CustomSection(area=2500, radius=20)}


def test_every_column_is_converted(read):
    table = read(
        "Name,Shape,A [in2],rx [in],ry [in],h [in],b [in],t [in],Aeff [in2],Curve\nbox,RHS,2,1.5,1,4,2.5,0.25,1,C\n"
    )
    assert dict(table["box"]) == pytest.approx(
        {
            "area": 1290.32,
            "radius": 25.4,
            "shape": "RHS",
            "height": 101.6,
            "width": 63.5,
            "thickness": 6.35,
            "curve": "c",
            "effective_area": 645.16,
        }
    )


def test_a_name_gives_the_shape_only_where_it_agrees_with_the_area(read):
    rows = "CHS 60.3x4,707,20\nSHS 100x5,1840,38.4\nRHS 100×50×4,1120,20.3\nCHS 60.3x5,707,20\n"
    table = read(f"Name,A [mm2],i [mm]\n{rows}", parse_units("cm,N,kg"))
    assert [(one.shape, one.height, one.width, one.thickness) for one in table.values()] == [
        ("CHS", 6.03, None, 0.4),
        ("RHS", 10, 10, 0.5),
        ("RHS", 10, 5, 0.4),
        ("other", None, None, None),
    ]


def test_assumed_units_are_reported(read):
    heard = []
    read("Name,A [mm2],i\na,707,20\n", warn=heard.append)
    assert heard == ["stock.csv states no unit for i, so the model's were taken: mm."]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,707,20\n", "no sections were found"),
        ("Name,A\na,707\n", "row 2: there is no radius of gyration"),
        ("Name,A,iy\nIPE 200,2850,82.6\n", "row 2: only the radius about y"),
        ("Name,A,i\na,707,20\nA,800,21\n", "row 3: section A is also in row 2"),
        ("Name,A,i\na,0.0007,0.02\n", "row 2, column A: .* implausible"),
        ("Name,A,i\na,7.07,20\n", "row 2: a radius of gyration of 20 mm doesn't fit"),
        ("Name,A,i,D\na,707,40,60.3\n", "doesn't fit"),
        ("Name,A,i,Aeff\na,707,20,800\n", "effective area is above"),
        ("Name,A,i,Curve\na,707,20,e\n", "not a buckling curve"),
    ],
)
def test_faults(read, content, message):
    with pytest.raises(InputError, match=f"stock.csv.*{message}"):
        read(content)


def test_a_workbook_with_a_sheet_for_each_kind(tmp_path):
    book = openpyxl.Workbook()
    for title, row in (("Tubes", ["tube", 707, 20]), ("Rods", [20, 314, 5])):
        sheet = book.create_sheet(title)
        sheet.append(["Name", "Area [mm²]", "Radius [mm]"]), sheet.append(row)
    book.save(tmp_path / "stock.xlsx")
    assert read_section_table(tmp_path / "stock.xlsx", MM, pytest.fail) == {
        "tube": CustomSection(area=707, radius=20),
        "20": CustomSection(area=314, radius=5),
    }
