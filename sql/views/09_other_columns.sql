-- Not a view: the map `other` of the views below, from what is stored. Blank cells are left out.

create or replace macro other_columns(headers, cells) as if(headers is null, null, map_from_entries(list_filter(
    list_zip(string_split(headers, chr(1)), list_transform(string_split(cells, chr(1)), lambda cell: trim(cell))),
    lambda entry: entry[2] <> ''
)))
