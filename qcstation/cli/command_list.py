"""Every subcommand, and the function in `cli/commands` that runs it."""

from qcstation.cli.lazy_command import Command, LazyCommand, group

# Under the headings of the help page, and in its order.
COMMANDS: dict[str, list[Command]] = {
    "To begin": [
        LazyCommand("demo", "demo:demo"),
        LazyCommand("init", "init:init"),
        group(
            "gauge",
            "Find a gauge, and see what it sends.",
            [
                LazyCommand("list", "gauge:list_"),
                LazyCommand("probe", "gauge:probe"),
                LazyCommand("read", "gauge:read"),
            ],
        ),
        LazyCommand("doctor", "doctor:doctor"),
        LazyCommand("simulate", "simulate:simulate"),
    ],
    "For the operator": [
        LazyCommand("bench", "bench:bench"),
        LazyCommand("assemble", "assemble:assemble"),
        LazyCommand("record", "record:record"),
    ],
    "For the quality engineer, on batches": [
        LazyCommand("batches", "batch:list_"),
        group(
            "batch",
            "Open, amend, close, reopen, release or reject a batch.",
            [
                LazyCommand("open", "batch:open_"),
                LazyCommand("amend", "batch:amend"),
                LazyCommand("close", "batch:close"),
                LazyCommand("reopen", "batch:reopen"),
                LazyCommand("release", "batch:release"),
                LazyCommand("reject", "batch:reject"),
            ],
        ),
        LazyCommand("dispose", "batch:dispose"),
        LazyCommand("void", "batch:void"),
        LazyCommand("remeasure", "batch:remeasure"),
        LazyCommand("import", "import_:import_"),
        LazyCommand("export", "export:export_"),
        group(
            "person",
            "Say who may work here, and keep their secrets and keys.",
            [
                LazyCommand("add", "person:add"),
                LazyCommand("list", "person:list_"),
                LazyCommand("history", "person:history"),
                LazyCommand("key", "person:key"),
                LazyCommand("disable", "person:disable"),
                LazyCommand("enable", "person:enable"),
                LazyCommand("badge", "person:badge"),
                LazyCommand("role", "person:role"),
                LazyCommand("secret", "person:secret"),
                LazyCommand("reset", "person:reset"),
                LazyCommand("recover", "person:recover"),
                LazyCommand("recovery-code", "person:recovery_code"),
            ],
        ),
    ],
    "For the quality engineer, on limits and the process": [
        LazyCommand("limits", "limits_fit:limits"),
        LazyCommand("fit", "limits_fit:fit"),
        LazyCommand("sample", "sample:sample"),
        LazyCommand("stats", "stats:stats"),
        LazyCommand("exclude", "exclude:exclude"),
        group(
            "study",
            "Judge a gauge, at the bench or from a file.",
            [
                LazyCommand("rr", "study_from_file:rr"),
                LazyCommand("type1", "study_from_file:type_1"),
                LazyCommand("run", "study_at_bench:run"),
                LazyCommand("resume", "study_at_bench:resume"),
                LazyCommand("list", "study_list_show:list_"),
                LazyCommand("show", "study_list_show:show"),
            ],
        ),
    ],
    "For the quality engineer, on grading and stock": [
        LazyCommand("grade", "grade_select:grade"),
        LazyCommand("select", "grade_select:select"),
        group(
            "scheme",
            "Show, check, design and plan stock for a scheme.",
            [
                LazyCommand("show", "scheme_show:show"),
                LazyCommand("check", "scheme_check:check"),
                LazyCommand("design", "scheme_design:design"),
                LazyCommand("demand", "scheme_demand:demand"),
            ],
        ),
        LazyCommand("stock", "stock:list_", [LazyCommand("adjust", "stock:adjust")]),
        LazyCommand("match", "match:match"),
    ],
    "For the auditor": [
        LazyCommand("verify", "verify:verify"),
        LazyCommand("trace", "trace:trace"),
    ],
    "For IT": [
        LazyCommand("backup", "backup:backup"),
        LazyCommand("restore", "restore:restore"),
        LazyCommand("clock", "clock:clock"),
        # It refuses stray arguments itself, since Typer would repeat them, password and all.
        LazyCommand("sync", "sync:sync", allow_extra_args=True, ignore_unknown_options=True),
        group(
            "plant",
            "See the benches at the plant, and give one its login.",
            [LazyCommand("status", "plant:status"), LazyCommand("login", "plant:login")],
        ),
    ],
}
