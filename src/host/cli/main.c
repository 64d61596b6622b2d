#include "cli/cli.h"

#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

enum { RUNNING = FLAG_THREADS | FLAG_SET | FLAG_JSON };

static const Command commands[] = {
    {"run", "CASE", "solve a case and write its output",
     RUNNING | FLAG_BACKEND | FLAG_QUIET | FLAG_OUT | FLAG_RESTART | FLAG_CHECKPOINT, 1, 1, true, command_run},
    {"check", "CASE", "read and validate a case, and print its size", RUNNING | FLAG_BACKEND, 1, 1, true,
     command_check},
    {"compare", "CASE | DIR DIR", "compare two back ends, or two finished runs",
     RUNNING | FLAG_BACKENDS | FLAG_TOLERANCE | FLAG_QUIET, 1, 2, false, command_compare},
    {"verify", "PATH...", "run cases or folders of them, and check their [expect] lines",
     RUNNING | FLAG_BACKEND | FLAG_QUIET, 1, INT_MAX, false, command_verify},
    {"bench", "[NAME...]", "measure the throughput of each back end", RUNNING | FLAG_BACKEND | FLAG_OUT, 0, INT_MAX,
     false, command_bench},
    {"sweep", "CASE", "run a case for many values of its keys, and tabulate the results",
     RUNNING | FLAG_BACKEND | FLAG_QUIET | FLAG_OUT | FLAG_VARY | FLAG_MEMBERS | FLAG_SHOW, 1, 1, true, command_sweep},
    {"calc", "TASK KEY=VALUE...", "integrate, root, solve or ode: the small numerical methods",
     FLAG_SET | FLAG_JSON | FLAG_TABLE, 1, INT_MAX, false, command_calc},
    {"devices", "", "list the back ends and their hardware", FLAG_JSON, 0, 0, false, command_devices},
    {"help", "[MODEL | COMMAND]", "explain a model's keys, or a command", 0, 0, 1, false, command_help},
    {"new", "MODEL", "print a case to start from", 0, 1, 1, false, command_new},
};

const Command *command_at(size_t index) { return index < sizeof commands / sizeof *commands ? &commands[index] : NULL; }

const Command *command_find(const char *name)
{
    for (size_t i = 0; command_at(i); i++)
        if (strcmp(commands[i].name, name) == 0)
            return &commands[i];
    return NULL;
}

/* Only the first rank speaks. Any failure reaches it. */
static rhei_status run_on_ranks(const Command *command, Arguments *arguments)
{
    rhei_error error;
    if (rhei_ranks_join(&arguments->ranks, &error) != RHEI_OK)
        return print_error(&error);
    arguments->given |= rhei_ranks_index(arguments->ranks) > 0 ? FLAG_QUIET : 0;
    FILE *const out = stdout, *const err = stderr,
                *nowhere = rhei_ranks_index(arguments->ranks) > 0 ? fopen("/dev/null", "we") : NULL;
    if (nowhere)
        stdout = stderr = nowhere;
    const rhei_status status = command->run(arguments);
    fflush(stdout);
    stdout = out;
    stderr = err;
    if (nowhere)
        fclose(nowhere);
    rhei_ranks_leave(arguments->ranks);
    return status;
}

static rhei_status execute(const Command *command, int count, char **words)
{
    char **space = calloc(ARGUMENT_LISTS * (size_t)count + 1, sizeof *space);
    if (!space)
        return RHEI_RESOURCE;
    Arguments arguments;
    rhei_status status = arguments_parse(command, count, words, space, &arguments);
    if (status == RHEI_OK && (arguments.given & FLAG_HELP))
        print_usage(stdout, command);
    else if (status == RHEI_OK)
        status = command->is_shared ? run_on_ranks(command, &arguments) : command->run(&arguments);
    free(space);
    return status;
}

static rhei_status dispatch(int argc, char **argv)
{
    if (argc < 2)
        return usage_error("name a command, as in `rhei run CASE`; `rhei help` lists them");
    if (strcmp(argv[1], "--version") == 0) {
        printf("rhei %s\n", rhei_version());
        return RHEI_OK;
    }
    const bool wants_help = strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0;
    const Command *command = command_find(wants_help ? "help" : argv[1]);
    return command ? execute(command, argc - 2, argv + 2)
                   : usage_error("unknown command \"%s\"; `rhei help` lists them", argv[1]);
}

int main(int argc, char **argv)
{
    signal(SIGXFSZ, SIG_IGN); /* a file beyond `ulimit -f` is then a failed write like any other */
    const rhei_status status = dispatch(argc, argv);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return (int)status;
    perror("rhei: cannot write to standard output");
    return RHEI_RESOURCE;
}
