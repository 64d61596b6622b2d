/* The options that commands share. */
#include "cli/cli.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *name, *value, *help;
    Flag flag;
} Option;

static const Option options[] = {
    {"--backend", "NAME", "auto (the default), cuda, cpu or reference", FLAG_BACKEND},
    {"--backends", "A,B", "the two to compare; by default cuda, or cpu without a GPU, and reference", FLAG_BACKENDS},
    {"--threads", "N", "threads of the cpu back end; by default one per core", FLAG_THREADS},
    {"--set", "SECTION.KEY=VALUE", "change a key of the case; an empty value removes it", FLAG_SET},
    {"--vary", "SECTION.KEY=VALUES", "a,b,c or from:to:count; several of these give all combinations", FLAG_VARY},
    {"--members", "FILE", "a CSV file with a column for each key and a row for each member", FLAG_MEMBERS},
    {"--show", "RESULT,...", "the results to print and plot; by default those that tell most", FLAG_SHOW},
    {"--tolerance", "X", "largest difference that passes; by default 1e-10", FLAG_TOLERANCE},
    {"--out", "DIR", "folder of the output; by default out/ and the case's name", FLAG_OUT},
    {"--checkpoint", "SECONDS", "wall time between checkpoints, by default 600; 0 writes one only on an interruption",
     FLAG_CHECKPOINT},
    {"--restart", NULL, "go on from the checkpoint in the folder of the output", FLAG_RESTART},
    {"--json", NULL, "print JSON, and nothing else, on standard output", FLAG_JSON},
    {"--table", NULL, "also print the table of samples, iterations or steps", FLAG_TABLE},
    {"--quiet", NULL, "print no progress and no notes", FLAG_QUIET},
    {"--help", NULL, "print this", FLAG_HELP},
    {0},
};

void print_usage(FILE *out, const Command *command)
{
    fprintf(out, "usage: rhei %s %s%s\n\n  %s\n\n", command->name, command->operands,
            command->flags ? " [OPTION...]" : "", command->summary);
    for (const Option *option = options; option->name; option++)
        if (option->flag & command->flags)
            fprintf(out, "  %-12s %-18s %s\n", option->name, option->value ? option->value : "", option->help);
    char *tasks = NULL;
    if (command->run == command_calc && rhei_calculate_help(&tasks, NULL) == RHEI_OK)
        fputs(tasks, out);
    free(tasks);
}

static rhei_status take_value(Flag flag, char *value, Arguments *arguments)
{
    char *end = NULL;
    const double number = strtod(value, &end);
    const bool numeric = end != value && !*end && isfinite(number);
    switch (flag) {
    case FLAG_BACKEND: arguments->backend = value; break;
    case FLAG_BACKENDS: arguments->backends = value; break;
    case FLAG_OUT: arguments->out = value; break;
    case FLAG_SHOW: arguments->shown[arguments->shown_count++] = value; break;
    case FLAG_MEMBERS:
        if (arguments->members)
            return usage_error("a sweep takes one file of --members");
        arguments->members = value;
        break;
    case FLAG_VARY:
        if (!strchr(value, '='))
            return usage_error("--vary takes section.key=a,b,c or section.key=from:to:count, not \"%s\"", value);
        arguments->variations[arguments->variation_count++] = value;
        break;
    case FLAG_THREADS:
        if (!numeric || number < 1 || number > 1e6 || number != floor(number))
            return usage_error("--threads takes a whole number from 1, not \"%s\"", value);
        arguments->threads = (int)number;
        break;
    case FLAG_CHECKPOINT:
        if (!numeric || number < 0)
            return usage_error("--checkpoint takes a number of seconds from 0, not \"%s\"", value);
        arguments->checkpoint_seconds = number > 0 ? number : -1;
        break;
    case FLAG_TOLERANCE:
        if (!numeric || number < 0)
            return usage_error("--tolerance takes a number from 0, not \"%s\"", value);
        arguments->tolerance = number;
        break;
    default:
        if (!strchr(value, '='))
            return usage_error("--set takes section.key=value, not \"%s\"", value);
        arguments->settings[arguments->setting_count++] = value;
    }
    return RHEI_OK;
}

/* Reads "--name", "--name=value" or "--name value", and moves *index past a value. */
static rhei_status take_option(const Command *command, int count, char **words, int *index, Arguments *arguments)
{
    char *word = words[*index];
    const size_t length = strcspn(word, "=");
    const Option *option = options;
    while (option->name && (strlen(option->name) != length || strncmp(option->name, word, length) != 0))
        option++;
    if (!(option->flag & (command->flags | FLAG_HELP)))
        return usage_error("%s has no option %.*s; `rhei help %s` lists them", command->name, (int)length, word,
                           command->name);
    arguments->given |= option->flag;
    if (!option->value)
        return word[length] ? usage_error("%s takes no value", option->name) : RHEI_OK;
    char *value = word[length] ? word + length + 1 : *index + 1 < count ? words[++*index] : NULL;
    if (!value || !value[0] || strncmp(value, "--", 2) == 0)
        return usage_error("%s needs a value: %s %s", option->name, option->name, option->value);
    return take_value(option->flag, value, arguments);
}

rhei_status arguments_parse(const Command *command, int count, char **words, char **space, Arguments *arguments)
{
    *arguments = (Arguments){.tolerance = 1e-10, .operands = space, .settings = space + count};
    arguments->variations = arguments->settings + count;
    arguments->shown = arguments->variations + count;
    bool options_ended = false;
    for (int i = 0; i < count; i++) {
        if (options_ended || words[i][0] != '-')
            arguments->operands[arguments->operand_count++] = words[i];
        else if (strcmp(words[i], "--") == 0)
            options_ended = true;
        else if (strcmp(words[i], "-h") == 0)
            arguments->given |= FLAG_HELP;
        else if (take_option(command, count, words, &i, arguments) != RHEI_OK)
            return RHEI_BAD_INPUT;
    }
    if ((arguments->given & FLAG_HELP) ||
        (arguments->operand_count >= command->least && arguments->operand_count <= command->most))
        return RHEI_OK;
    print_usage(stderr, command);
    return RHEI_BAD_INPUT;
}
