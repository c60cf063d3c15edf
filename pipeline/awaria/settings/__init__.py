"""The settings in awaria.toml, one module a section. Unknown keys are refused."""
