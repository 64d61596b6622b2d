/* For libFuzzer: whatever the reader accepts must be a sound mesh. `./dev fuzz` builds and runs it. */
#include "grid/gmsh.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Context ctx = {0};
    Triangulation mesh = {0};
    char *text = context_alloc(&ctx, size + 1, 1);
    memcpy(text, data, size);
    const bool is_accepted = gmsh_parse(&ctx, "fuzz.msh", text, 1, &mesh) == RHEI_OK;
    for (size_t t = 0; is_accepted && t < mesh.triangles.count; t++)
        if (!(facet_of(mesh_xy(&mesh), &mesh.triangles.items[t]).area > 0))
            abort();
    for (size_t k = 0; is_accepted && k < mesh.rim.count; k++)
        if ((size_t)edge_rim(&mesh, mesh.rim.items[k]) >= mesh.names.count)
            abort();
    context_release(&ctx);
    return 0;
}
