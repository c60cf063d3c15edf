-- Names as enums, which reach pandas as codes. A million texts are slow to make, to send and to group.
create temp type site_name as enum (select site from cells union select getvariable('no_site') order by 1);
create temp type class_name as enum (select device_class from cells union select getvariable('no_class') order by 1)
