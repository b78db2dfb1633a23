"""The templates. A page escapes every value as HTML; a script takes the user's through the filter `literal`."""

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

from trussopt_gui.formats.model_file import plain


def filled(template: str, /, **values: object) -> str:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=select_autoescape(["html.jinja"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["literal"] = lambda value: ascii(plain(value))
    return environment.get_template(template).render(values)
