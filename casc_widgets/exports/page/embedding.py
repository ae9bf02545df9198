"""Putting data, styles and scripts safely into a page that is one file."""

import base64
import hashlib
import json


def embedded(data: object) -> str:
    """JSON with no <, so that no name can end the element that holds it."""
    return json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")


def digest(text: str) -> str:
    """For a content security policy that allows this text and no other."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
