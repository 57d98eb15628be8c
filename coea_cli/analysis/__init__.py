"""From stored records to statistics, tables, figures and the report."""
