"""The Python snippet of the repository's README."""

from pathlib import Path


def test_the_snippet():
    readme = (Path(__file__).parents[2] / "README.md").read_text(encoding="utf-8")
    snippet = readme.split("```python\n")[1].split("```")[0]
    assert "assert" in snippet
    exec(snippet, {})
