#include "grid/gdal_calls.h"

#include <dlfcn.h>
#include <string.h>

Status gdal_load(Context *ctx)
{
    return dlopen(RHEI_GDAL_LIBRARY, RTLD_LAZY | RTLD_NODELETE)
               ? RHEI_OK
               : FAIL(ctx, RHEI_RESOURCE, "cannot load GDAL: %s", dlerror());
}

GdalFunction *gdal_function(const char *name)
{
    void *library = dlopen(RHEI_GDAL_LIBRARY, RTLD_LAZY | RTLD_NOLOAD), *symbol = dlsym(library, name);
    dlclose(library);
    GdalFunction *function = NULL;
    memcpy(&function, &symbol, sizeof function);
    return function;
}

void gdal_enter(void)
{
    CPLPushErrorHandler(CPLQuietErrorHandler);
    CPLErrorReset();
}

void gdal_leave(void) { CPLPopErrorHandler(); }

const char *gdal_message(void) { return CPLGetLastErrorMsg()[0] ? CPLGetLastErrorMsg() : "GDAL gives no reason"; }
