#include "grid/gdal_calls.h"

#include "core/offline.h"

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

typedef struct {
    Status (*task)(void *);
    void *user;
} Reading;

static Status enter_and_read(void *user)
{
    const Reading *reading = user;
    gdal_enter();
    CPLSetThreadLocalConfigOption("CPL_VSIL_CURL_ALLOWED_FILENAME", "none");
    CPLSetThreadLocalConfigOption("GDAL_NUM_THREADS", "1"); /* a pool of threads may have been started with sockets */
    GDALAllRegister();
    const Status status = reading->task(reading->user);
    gdal_leave();
    return status;
}

Status gdal_read(Context *ctx, Status (*task)(void *), void *user)
{
    TRY(gdal_load(ctx));
    return run_offline(ctx, enter_and_read, &(Reading){task, user});
}
