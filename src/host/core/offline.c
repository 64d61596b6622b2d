#include "core/offline.h"

#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

typedef struct {
    Context *ctx;
    Status (*task)(void *);
    void *user;
    Status status;
} Errand;

/* Both settings hold for this thread alone. */
static bool forbid_sockets(void)
{
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_socket, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    const struct sock_fprog filter = {COUNT_OF(rules), rules};
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 && prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0;
}

static void *do_errand(void *user)
{
    Errand *errand = user;
    if (!forbid_sockets())
        warn(errand->ctx, (Place){NULL, 0},
             "this system has no seccomp filters, so a map that names an address may reach the network");
    errand->status = errand->task(errand->user);
    return NULL;
}

Status run_offline(Context *ctx, Status (*task)(void *), void *user)
{
    Errand errand = {ctx, task, user, RHEI_OK};
    pthread_t thread;
    const int failure = pthread_create(&thread, NULL, do_errand, &errand);
    if (failure)
        return FAIL(ctx, RHEI_RESOURCE, "cannot start a thread, perhaps for lack of memory: %s", strerror(failure));
    pthread_join(thread, NULL);
    return errand.status;
}
