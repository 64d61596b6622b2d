#include "cli/cli.h"

rhei_status command_devices(const Arguments *arguments)
{
    json_t *list = json_array();
    rhei_backend backend;
    for (size_t i = 0; rhei_backend_at(i, &backend); i++) {
        json_array_append_new(list, json_pack("{ss sb sb so sf}", "backend", backend.name, "available",
                                              backend.available, "simulated", backend.simulated, "description",
                                              json_text(backend.description), "free_bytes", backend.free_bytes));
        if (arguments->given & FLAG_JSON)
            continue;
        if (backend.available)
            printf("%-10s %s; %.1f GB free\n", backend.name, backend.description, 1e-9 * backend.free_bytes);
        else
            printf("%-10s not available: %s\n", backend.name, backend.description);
    }
    if (arguments->given & FLAG_JSON)
        print_json(json_pack("{sO}", "devices", list));
    json_decref(list);
    return RHEI_OK;
}
