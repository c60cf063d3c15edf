-- One row per failure and word of its description, where a report has nothing better to group failures by.
select distinct failure, word
from (
    select failure, unnest(regexp_extract_all(lower(description), '\pL{3,}')) as word
    from counted
    where exists (from scopes where shows_words)
)
where not list_contains(getvariable('stop_words'), strip_accents(word))
