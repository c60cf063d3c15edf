"""The warnings that loading a file gave. They open the report, since its figures rest on that file."""

from collections.abc import Iterator

from awaria.report.facts import Facts
from awaria.report.model import Text
from awaria.report.wording import Wording

_MOST_SHOWN = 3  # page one must stay one page
_LONGEST_NAME = 50


def load_warnings(facts: Facts, say: Wording) -> Iterator[Text]:
    """One sentence for each kind of warning, from the latest file that has it."""
    kinds = facts.rows(f"""
        select code, count(distinct file_id) - 1 as others, last(share order by file_id) as share,
            left(last(source_file order by file_id), {_LONGEST_NAME}) as file,
            left(last(subject order by file_id), {_LONGEST_NAME}) as subject
        from load_warnings join source_files using (file_id)
        group by code order by min(position), code""")
    sentences = []
    for row in kinds[:_MOST_SHOWN]:
        where = say("load_warnings.files" if row["others"] else "load_warnings.file", row)
        sentences.append(f"{where} {say('load_warnings.' + row['code'], row)}")
    if len(kinds) > _MOST_SHOWN:
        sentences.append(say("load_warnings.more", n=len(kinds) - _MOST_SHOWN))
    if sentences:
        yield Text(" ".join([say("load_warnings.lead"), *sentences]), "warning")
