/* The commands help and new. */
#include "cli/cli.h"

#include <stdlib.h>

static void print_overview(void)
{
    printf("rhei %s: hydraulics and transport on the GPU and the CPU\n\nCommands\n", rhei_version());
    for (size_t i = 0; command_at(i); i++)
        printf("  rhei %-8s %-18s %s\n", command_at(i)->name, command_at(i)->operands, command_at(i)->summary);
    printf("  rhei --version\n\nModels\n");
    for (size_t i = 0; rhei_model_name(i); i++)
        printf("  %-16s %s\n", rhei_model_name(i), rhei_model_summary(i));
    printf("\nExit codes: 0 success; 1 an expectation or comparison failed; 2 bad input or usage;\n"
           "3 diverged or did not converge; 4 device, memory or disk failure; 130 interrupted.\n");
}

static rhei_status print_model_text(rhei_status (*describe)(const char *, char **, rhei_error *), const char *model)
{
    rhei_error error;
    char *text = NULL;
    if (describe(model, &text, &error) == RHEI_OK)
        fputs(text, stdout);
    free(text);
    return print_error(&error);
}

rhei_status command_help(const Arguments *arguments)
{
    if (arguments->operand_count == 0)
        print_overview();
    else if (command_find(arguments->operands[0]))
        print_usage(stdout, command_find(arguments->operands[0]));
    else
        return print_model_text(rhei_model_help, arguments->operands[0]);
    return RHEI_OK;
}

rhei_status command_new(const Arguments *arguments)
{
    return print_model_text(rhei_model_template, arguments->operands[0]);
}
