#include "cli/cli.h"

#include <stdlib.h>
#include <string.h>

/* An ODE has NAME'=rate and NAME0=first value. All else is a key of [calc]. */
static rhei_status set_operand(rhei_case *problem, const char *operand)
{
    const char *equals = strchr(operand, '=');
    if (!equals || equals == operand || !equals[1] || equals - operand > RHEI_NAME_SIZE / 2)
        return usage_error("calc takes KEY=VALUE, not \"%s\"; `rhei help calc` lists the keys", operand);
    int length = (int)(equals - operand);
    while (length > 1 && operand[length - 1] == ' ')
        length--;
    const char last = operand[length - 1];
    const bool marked = last == '\'' || last == '0';
    char key[RHEI_NAME_SIZE];
    snprintf(key, sizeof key, "%s.%.*s", last == '\'' ? "rates" : marked ? "start" : "calc", length - marked, operand);
    return rhei_case_set(problem, key, equals + 1, NULL);
}

static void print_table(const json_t *answer)
{
    const json_t *columns = json_object_get(answer, "columns"), *rows = json_object_get(answer, "rows");
    const size_t width = json_array_size(columns);
    for (size_t c = 0; c < width; c++)
        printf("%20s%s", json_string_value(json_array_get(columns, c)), c + 1 < width ? "," : "\n");
    for (size_t r = 0; r < json_array_size(rows); r++) {
        for (size_t c = 0; c < width; c++) {
            const json_t *cell = json_array_get(json_array_get(rows, r), c);
            printf(json_is_null(cell) ? "                    " : "%20.12g", json_number_value(cell));
            putchar(c + 1 < width ? ',' : '\n');
        }
    }
}

static void print_answer(const Arguments *arguments, const char *text)
{
    json_t *answer = json_loads(text, 0, NULL), *value = NULL;
    const char *name = NULL;
    if (!(arguments->given & FLAG_TABLE)) {
        json_object_del(answer, "columns");
        json_object_del(answer, "rows");
    }
    if (arguments->given & FLAG_JSON) {
        print_json(answer);
        return;
    }
    print_table(answer);
    json_object_foreach (json_object_get(answer, "results"), name, value)
        printf(json_is_null(value) ? "%s is not finite\n" : "%s = %.13g\n", name, json_number_value(value));
    json_decref(answer);
}

rhei_status command_calc(const Arguments *arguments)
{
    rhei_error error;
    rhei_case *problem = NULL;
    if (rhei_case_parse("", "calc", &problem, &error) != RHEI_OK)
        return print_error(&error);
    rhei_status status = RHEI_OK;
    for (int i = 1; status == RHEI_OK && i < arguments->operand_count; i++)
        status = set_operand(problem, arguments->operands[i]);
    char *answer = NULL;
    if (status == RHEI_OK && apply_settings(problem, arguments, &error) == RHEI_OK)
        rhei_calculate(problem, arguments->operands[0], &answer, &error);
    if (answer)
        print_answer(arguments, answer);
    free(answer);
    rhei_case_destroy(problem);
    return status == RHEI_OK ? print_error(&error) : status;
}
