"""A campaign's runs held against each other. `assessment` is the way in, and docs/campaign.md the method."""
