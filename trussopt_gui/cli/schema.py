"""`trussopt schema`"""

import json


def command() -> None:
    """Print the model file's JSON Schema, for editors."""
    from trussopt_gui.formats.model_file import json_schema

    print(json.dumps(json_schema(), indent=2))
