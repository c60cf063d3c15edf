"""`awaria report`."""

from awaria.cli.options import HERE, Lang, Site, WorkspaceDir


def report(lang: Lang = None, site: Site = None, workspace: WorkspaceDir = HERE) -> None:
    """Write reports/report.html, .pdf and .xlsx.

    Analyses first if the data or the settings have changed since the last analysis.

    \b
    awaria report --lang pl --site North
    """
    from awaria.workspace import Workspace

    for path in Workspace(workspace).report(lang=lang, site=site):
        print(path)
