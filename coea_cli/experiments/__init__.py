"""From a config to stored records: config, plan, runner, record, store."""
