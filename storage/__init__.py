"""Everything kept on disk: records, their SQL, migrations, photos and backups."""
