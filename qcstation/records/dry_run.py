from qcstation.records.import_draft import open_import_draft as open_dry_run

__all__ = ["open_dry_run"]
