/* Steps a dam break through the C API, and prints the depth at the dam. Ritter's solution is 4/9 of the lake's.
 *
 *     cc dam_break.c $(pkg-config --cflags --libs rhei)
 */
#include <rhei/rhei.h>

#include <stdio.h>

static const char text[] = "[case]\nmodel = shallow-water\n"
                           "[grid]\nx = -100, 100\ncells = 1000\n"
                           "[probe.dam]\nat = 0\n"
                           "[time]\nend = 10\n";

static rhei_status follow(rhei_run *run, rhei_error *error)
{
    for (int time = 2; time <= 10; time += 2) {
        double depth = 0;
        if (rhei_run_advance(run, time, error) || rhei_run_result(run, "probe.dam.depth", &depth, error))
            return error->status;
        printf("t = %2d s: %.2f m\n", time, depth);
    }
    return RHEI_OK;
}

int main(void)
{
    rhei_error error = {RHEI_OK, ""};
    rhei_case *dam = NULL;
    rhei_run *run = NULL;
    if (rhei_case_parse(text, "dam.ini", &dam, &error) ||
        rhei_case_set(dam, "initial.depth", "x < 0 ? 2.25 : 0", &error) || rhei_run_create(dam, NULL, &run, &error) ||
        follow(run, &error))
        fprintf(stderr, "%s\n", error.message);
    rhei_run_destroy(run);
    rhei_case_destroy(dam);
    return (int)error.status;
}
