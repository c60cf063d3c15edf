-- A plain fit takes a bad site or a long section for wear. Its phase stands only if the rate model agrees.
update results.lifetime_fits as fits
set phase = null
where quantity in ('age', 'uptime') and not exists (
    from results.replacement_ages as model
    where model.device_class = fits.device_class and model.quantity = fits.quantity and model.phase = fits.phase
)
