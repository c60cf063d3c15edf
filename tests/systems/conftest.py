import pytest
import tomli_w

from awaria import evaluate_system


@pytest.fixture
def solve(tmp_path):
    """Evaluate elements and blocks as a file would give them. The top is the last block or element."""

    def evaluate(elements, blocks=None, workspace=None, **rest):
        document = {"top": list(blocks or elements)[-1], "elements": elements, "blocks": blocks or {}} | rest
        path = tmp_path / "system.toml"
        path.write_text(tomli_w.dumps(document), encoding="utf-8")
        return evaluate_system(path, workspace)

    return evaluate
