-- One row per cause that says nothing, such as "Other". The pattern is slow, so each name meets it once.
with causes as materialized (select distinct cause from stopped)

from causes where regexp_full_match(strip_accents(lower(cause)), getvariable('vague'))
