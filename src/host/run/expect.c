/* [expect]: what a case says its results must be. */
#include "case/value.h"
#include "core/text.h"
#include "run/run.h"

/* Cuts "value +- tolerance" in two, and returns the tolerance or NULL. */
static char *cut_tolerance(char *text)
{
    static const char *const signs[] = {"+-", "+/-", "\u00B1"};
    for (size_t k = 0; k < COUNT_OF(signs); k++) {
        char *sign = strstr(text, signs[k]);
        if (sign) {
            *sign = '\0';
            return text_trim(sign + strlen(signs[k]));
        }
    }
    return NULL;
}

static Status read_bound(ValueReader *reader, const char *text, const char *unit, Expectation *expectation)
{
    const IniEntry *entry = expectation->entry;
    expectation->is_bound = text[1] != '=';
    expectation->low = -HUGE_VAL;
    expectation->high = HUGE_VAL;
    return number_read(reader, entry->key, unit, text + (expectation->is_bound ? 1 : 2), entry->place,
                       text[0] == '<' ? &expectation->high : &expectation->low);
}

static Status read_interval(ValueReader *reader, const char *unit, Expectation *expectation)
{
    const IniEntry *entry = expectation->entry;
    if (entry->text[0] == '<' || entry->text[0] == '>')
        return read_bound(reader, entry->text, unit, expectation);
    char *text = context_copy(reader->ctx, entry->text, strcspn(entry->text, ";"));
    NEED(text);
    char *spread = cut_tolerance(text);
    if (!spread)
        return REJECT(reader->ctx, entry->place,
                      "write what %.150s should be as \"value +- tolerance\", \"< bound\" or \"> bound\"", entry->key);
    const bool in_percent = spread[0] && spread[strlen(spread) - 1] == '%';
    if (in_percent)
        spread[strlen(spread) - 1] = '\0';
    double centre = 0, tolerance = 0;
    TRY(number_read(reader, entry->key, unit, text, entry->place, &centre));
    TRY(number_read(reader, entry->key, in_percent ? NULL : unit, spread, entry->place, &tolerance));
    if (tolerance < 0)
        return REJECT(reader->ctx, entry->place, "the tolerance of %.150s is negative", entry->key);
    tolerance *= in_percent ? 0.01 * fabs(centre) : 1;
    expectation->low = centre - tolerance;
    expectation->high = centre + tolerance;
    return RHEI_OK;
}

Status expect_read(rhei_run *run)
{
    const IniSection *section = ini_section(&run->ini, "expect", NULL);
    for (size_t i = 0; section && i < section->entries.count; i++) {
        Expectation *expectation = LIST_ADD(&run->ctx, run->expectations);
        NEED(expectation);
        expectation->entry = &section->entries.items[i];
        (void)read_interval(&run->input.reader, ANY_UNIT, expectation);
    }
    return run->ctx.error.status;
}

/* Only now is the unit of each result known, so its line is read again. */
Status expect_bind(rhei_run *run)
{
    for (size_t i = 0; i < run->expectations.count; i++) {
        Expectation *expectation = &run->expectations.items[i];
        const Result *result = NULL;
        if (run_find_result(run, expectation->entry->key, expectation->entry->place, &result) != RHEI_OK)
            continue;
        expectation->result = (size_t)(result - run->results.list.items);
        (void)read_interval(&run->input.reader, result->unit, expectation);
    }
    return run->ctx.error.status;
}

bool rhei_run_expectation(const rhei_run *run, size_t index, rhei_expectation *found)
{
    if (!run || index >= run->expectations.count)
        return false;
    const Expectation *expectation = &run->expectations.items[index];
    const double value = run->results_are_current ? run->results.list.items[expectation->result].value : (double)NAN;
    const bool met = expectation->is_bound ? value > expectation->low && value < expectation->high
                                           : value >= expectation->low && value <= expectation->high;
    *found = (rhei_expectation){expectation->entry->key, expectation->entry->text, value, met};
    return true;
}

Status expect_check(rhei_run *run)
{
    rhei_expectation found;
    for (size_t i = 0; rhei_run_expectation(run, i, &found); i++)
        if (!found.met)
            record_error(&run->ctx, RHEI_MISMATCH, run->expectations.items[i].entry->place,
                         "%s is %.10g, but should be %s", found.name, found.value, found.wanted);
    return run->ctx.error.status;
}
