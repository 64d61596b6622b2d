/* For libFuzzer: a file that a small case names, through the set-up of its run. READER says which. */
#include "rhei/rhei.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FLOOD "[case]\nmodel = shallow-water\n[grid]\nx = 0, 3\ny = 0, 2\ncells = 3, 2\n[time]\nend = 10\n"

static const struct {
    const char *name, *file, *text;
} readers[] = {
    {"series", "series.csv", FLOOD "[source.a]\nat = 1, 1\ndischarge = series.csv\n"},
    {"classes", "classes.csv", FLOOD "[physics]\nmanning = uses.asc via classes.csv\n"},
    {"gauges", "gauges.csv", FLOOD "[probes]\nfile = gauges.csv\n"},
    {"ascii", "ascii.asc", FLOOD "[initial]\ndepth = ascii.asc\n"},
    {"radar", "radar.nc", FLOOD "[rain]\nrate = radar.nc\n"},
    {"members", "members.csv", FLOOD},
    {"nodes", "nodes.csv",
     "[case]\nmodel = poisson\n[grid]\nnodes = 2, 2\nfile = nodes.csv\n[boundary]\ntype = fixed\nvalue = 0\n"},
    {"sections", "sections.csv",
     "[case]\nmodel = channel\n[grid]\nx = 0, 100\ncells = 5\n[section]\nfile = sections.csv\n[initial]\ndepth = "
     "1\n[time]\nend = 1\n"},
};

static void save(const char *name, const void *data, size_t size)
{
    FILE *file = fopen(name, "wbe");
    if (!file || fwrite(data, 1, size, file) != size || fclose(file) != 0)
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char uses[] = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 1\n2 2 1\n";
    size_t k = 0;
    while (strcmp(readers[k].name, READER) != 0)
        k++;
    save("uses.asc", uses, strlen(uses));
    save(readers[k].file, data, size);
    rhei_case *problem = NULL;
    rhei_run *run = NULL;
    rhei_sweep *sweep = NULL;
    rhei_options options = RHEI_OPTIONS_INIT;
    options.backend = "reference";
    if (rhei_case_parse(readers[k].text, "fuzz.ini", &problem, NULL) != RHEI_OK)
        abort();
    if (strcmp(READER, "members") != 0)
        (void)rhei_run_create(problem, &options, &run, NULL);
    else if (rhei_sweep_create(problem, &sweep, NULL) == RHEI_OK)
        (void)rhei_sweep_load_members(sweep, readers[k].file, NULL);
    rhei_sweep_destroy(sweep);
    rhei_run_destroy(run);
    rhei_case_destroy(problem);
    return 0;
}
