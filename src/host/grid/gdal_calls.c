#include "grid/gdal_calls.h"

#include "core/offline.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

static void *open_library(void *unused)
{
    (void)unused;
    return dlopen(RHEI_GDAL_LIBRARY, RTLD_LAZY | RTLD_NODELETE);
}

Status gdal_load(Context *ctx)
{
    return open_library(NULL) ? RHEI_OK : FAIL(ctx, RHEI_RESOURCE, "cannot load GDAL: %s", dlerror());
}

static void join(void *thread) { pthread_join(*(pthread_t *)thread, NULL); }

/* If either the thread or the loading fails, gdal_load tries again, and gives the reason. */
Status gdal_load_ahead(Context *ctx)
{
    pthread_t *thread = context_alloc(ctx, 1, sizeof *thread);
    NEED(thread);
    NEED(pthread_create(thread, NULL, open_library, NULL) != 0 || context_defer(ctx, join, thread));
    return RHEI_OK;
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
