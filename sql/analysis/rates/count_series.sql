-- One row per group and bin, as the classical laws of counts take it.
select grp, bin_start, count, exposure from group_bins order by all
