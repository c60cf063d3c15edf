"""`awaria demo`."""

from awaria.cli.options import HERE, Direct, Lang, WorkspaceDir
from awaria.cli.run import run
from awaria.files import Folder
from awaria.resources import DEMO_FILES


def demo(lang: Lang = None, direct: Direct = False, workspace: WorkspaceDir = HERE) -> None:
    """Run the main job on bundled, simulated data."""
    from awaria.flows.demo import prepare

    prepare(Folder(workspace.resolve()))
    run(list(DEMO_FILES), lang=lang, direct=direct, workspace=workspace)
