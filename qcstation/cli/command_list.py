"""Every subcommand, and the function in `cli/commands` that runs it."""

from qcstation.cli.lazy_command import Command, LazyCommand, group

# In the order of the help page.
COMMANDS: list[Command] = [
    LazyCommand("demo", "demo:demo"),
    LazyCommand("bench", "bench:bench"),
    LazyCommand("record", "record:record"),
    LazyCommand("init", "init:init"),
    LazyCommand("doctor", "doctor:doctor"),
    LazyCommand("limits", "limits_fit:limits"),
    LazyCommand("fit", "limits_fit:fit"),
    LazyCommand("grade", "grade_select:grade"),
    LazyCommand("select", "grade_select:select"),
    LazyCommand("sample", "sample:sample"),
    LazyCommand("simulate", "simulate:simulate"),
    group(
        "gauge",
        "Find a gauge, and see what it sends.",
        [
            LazyCommand("list", "gauge:list_"),
            LazyCommand("probe", "gauge:probe"),
            LazyCommand("read", "gauge:read"),
        ],
    ),
    LazyCommand("batches", "batch:list_"),
    LazyCommand("void", "batch:void"),
    LazyCommand("remeasure", "batch:remeasure"),
    group(
        "batch",
        "Open, close, reopen, release or reject a batch.",
        [
            LazyCommand("open", "batch:open_"),
            LazyCommand("close", "batch:close"),
            LazyCommand("reopen", "batch:reopen"),
            LazyCommand("release", "batch:release"),
            LazyCommand("reject", "batch:reject"),
        ],
    ),
    LazyCommand("import", "import_:import_"),
    LazyCommand("export", "export:export_"),
    LazyCommand("trace", "trace:trace"),
    LazyCommand("verify", "verify_backup:verify"),
    LazyCommand("backup", "verify_backup:backup"),
    LazyCommand("assemble", "assemble:assemble"),
    LazyCommand("stock", "stock:list_", [LazyCommand("adjust", "stock:adjust")]),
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
    LazyCommand("match", "match:match"),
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
    # It refuses stray arguments itself, since Typer would repeat them, password and all.
    LazyCommand("sync", "sync:sync", allow_extra_args=True, ignore_unknown_options=True),
]
