"""A page inside a notebook."""

import html


def framed(page: str) -> str:
    """In a frame of its own, a page shares no style, script or name with the notebook or with another page."""
    style = "width: 100%; height: 720px; border: 0; resize: vertical"
    return (
        f'<div><iframe title="pidcert" sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page)}"></iframe></div>'
    )
