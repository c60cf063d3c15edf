alter table results.data_quality add column outage_h double;
