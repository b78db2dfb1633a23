"""`trussopt samples`"""

from trussopt_gui.cli import output


def command() -> None:
    """List the sample models, with their paths."""
    from trussopt_gui.formats.samples import samples

    for sample in samples():
        output.say(f"{sample.name}\n  {sample.path}")
