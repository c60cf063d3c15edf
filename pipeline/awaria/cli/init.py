"""`awaria init`."""

from awaria.cli.options import HERE, WorkspaceDir
from awaria.files import Folder, replacing


def init(workspace: WorkspaceDir = HERE) -> None:
    """Write a commented awaria.toml and blank templates. Overwrites nothing."""
    from awaria.reading.options import FIELDS, template_header
    from awaria.settings.template import commented_settings

    folder = Folder(workspace)
    folder.create()
    texts = {folder.settings: commented_settings()}
    texts |= {folder.root / "templates" / f"{kind}.csv": template_header(kind) for kind in FIELDS}
    for path, text in texts.items():
        if path.exists():
            print(f"Kept {path}")
            continue
        with replacing(path) as draft:
            draft.write_text(text, encoding="utf-8")
        print(f"Wrote {path}")
    print(f"Put your logs, or the templates once filled in, into {folder.inbox}. Then: awaria run")
