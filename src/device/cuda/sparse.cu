/* By cuSPARSE: products with sparse matrices, and batches of tridiagonal systems in whichever of its two forms they
 * have. */
#include "cuda/gpu.cuh"
#include "kernels/linear/sparse.h"
#include "kernels/linear/tridiagonal.h"

#include <climits>
#include <cstdio>
#include <cstdlib>
#include <cusparse.h>
#include <iterator>

constexpr int LEAST_LENGTH = 3; /* that cuSPARSE takes; shorter systems get a thread each */
constexpr int THOMAS = 0;

struct Sparse {
    cusparseHandle_t handle;
    void *workspace;
    size_t workspace_bytes;
    decltype(&cusparseCreate) create;
    decltype(&cusparseDestroy) destroy;
    decltype(&cusparseSetStream) set_stream;
    decltype(&cusparseDgtsv2StridedBatch_bufferSizeExt) strided_size;
    decltype(&cusparseDgtsv2StridedBatch) strided;
    decltype(&cusparseDgtsvInterleavedBatch_bufferSizeExt) interleaved_size;
    decltype(&cusparseDgtsvInterleavedBatch) interleaved;
    decltype(&cusparseCreateCsr) create_matrix;
    decltype(&cusparseDestroySpMat) destroy_matrix;
    decltype(&cusparseCreateDnVec) create_vector;
    decltype(&cusparseDestroyDnVec) destroy_vector;
    decltype(&cusparseSpMV_bufferSize) product_size;
    decltype(&cusparseSpMV) product;
};

static Failure check(Gpu *gpu, cusparseStatus_t status, const char *call)
{
    if (status == CUSPARSE_STATUS_SUCCESS)
        return nullptr;
    snprintf(gpu->failure, sizeof gpu->failure, "cuSPARSE status %d (%s)", static_cast<int>(status), call);
    return gpu->failure;
}

static Failure open_sparse(Gpu *gpu)
{
    if (gpu->sparse)
        return nullptr;
    Sparse *sparse = gpu->sparse = static_cast<Sparse *>(calloc(1, sizeof(Sparse)));
    if (!sparse)
        return "out of memory";
    const Symbol symbols[] = {{"cusparseCreate", &sparse->create},
                              {"cusparseDestroy", &sparse->destroy},
                              {"cusparseSetStream", &sparse->set_stream},
                              {"cusparseDgtsv2StridedBatch_bufferSizeExt", &sparse->strided_size},
                              {"cusparseDgtsv2StridedBatch", &sparse->strided},
                              {"cusparseDgtsvInterleavedBatch_bufferSizeExt", &sparse->interleaved_size},
                              {"cusparseDgtsvInterleavedBatch", &sparse->interleaved},
                              {"cusparseCreateCsr", &sparse->create_matrix},
                              {"cusparseDestroySpMat", &sparse->destroy_matrix},
                              {"cusparseCreateDnVec", &sparse->create_vector},
                              {"cusparseDestroyDnVec", &sparse->destroy_vector},
                              {"cusparseSpMV_bufferSize", &sparse->product_size},
                              {"cusparseSpMV", &sparse->product}};
    GPU_TRY(gpu_load_symbols(gpu, "libcusparse", CUSPARSE_VER_MAJOR, symbols, std::size(symbols)));
    GPU_TRY(check(gpu, sparse->create(&sparse->handle), "create"));
    return check(gpu, sparse->set_stream(sparse->handle, gpu->stream), "set stream");
}

void sparse_close(Gpu *gpu)
{
    if (gpu->sparse && gpu->sparse->handle)
        (void)check(gpu, gpu->sparse->destroy(gpu->sparse->handle), "destroy"); /* nobody is left to tell */
    free(gpu->sparse);
}

static Failure reserve_workspace(Gpu *gpu, size_t bytes)
{
    Sparse &s = *gpu->sparse;
    if (bytes < s.workspace_bytes)
        return nullptr;
    s.workspace_bytes = bytes + 1;
    return gpu_allocate(gpu, s.workspace_bytes, &s.workspace);
}

/* These only describe memory, and cost nothing on the device. */
struct Operands {
    cusparseSpMatDescr_t a;
    cusparseDnVecDescr_t x, y;
};

/* The second algorithm gives the same bits in every run. */
static Failure multiply(Gpu *gpu, const CsrArgs &p, Operands &o)
{
    const Sparse &s = *gpu->sparse;
    const double kept = p.base != nullptr;
    size_t bytes = 0;
    GPU_TRY(check(gpu,
                  s.create_matrix(&o.a, p.a.rows, p.a.columns, p.a.count, p.a.starts, p.a.indices, p.a.values,
                                  CUSPARSE_INDEX_32I, CUSPARSE_INDEX_32I, CUSPARSE_INDEX_BASE_ZERO, CUDA_R_64F),
                  "describe a matrix"));
    GPU_TRY(check(gpu, s.create_vector(&o.x, p.a.columns, const_cast<double *>(p.x), CUDA_R_64F), "describe a vector"));
    GPU_TRY(check(gpu, s.create_vector(&o.y, p.a.rows, p.y, CUDA_R_64F), "describe a vector"));
    GPU_TRY(check(gpu,
                  s.product_size(s.handle, CUSPARSE_OPERATION_NON_TRANSPOSE, &p.factor, o.a, o.x, &kept, o.y,
                                 CUDA_R_64F, CUSPARSE_SPMV_CSR_ALG2, &bytes),
                  "SpMV workspace"));
    GPU_TRY(reserve_workspace(gpu, bytes));
    if (p.base && p.base != p.y)
        CUDA_TRY(gpu, cudaMemcpyAsync(p.y, p.base, p.a.rows * sizeof(double), cudaMemcpyDeviceToDevice, gpu->stream));
    return check(gpu,
                 s.product(s.handle, CUSPARSE_OPERATION_NON_TRANSPOSE, &p.factor, o.a, o.x, &kept, o.y, CUDA_R_64F,
                           CUSPARSE_SPMV_CSR_ALG2, s.workspace),
                 "SpMV");
}

static Failure apply(Gpu *gpu, Extent, const void *args, void *)
{
    GPU_TRY(open_sparse(gpu));
    Operands o = {};
    const Failure failed = multiply(gpu, *static_cast<const CsrArgs *>(args), o);
    if (o.a)
        (void)gpu->sparse->destroy_matrix(o.a); /* which can only fail for what is no descriptor */
    for (cusparseDnVecDescr_t vector : {o.x, o.y})
        if (vector)
            (void)gpu->sparse->destroy_vector(vector);
    return failed;
}

static Failure solve(Gpu *gpu, Extent, const void *args, void *)
{
    GPU_TRY(open_sparse(gpu));
    Sparse &s = *gpu->sparse;
    const Tridiagonal &t = *static_cast<const Tridiagonal *>(args);
    const int m = static_cast<int>(t.length), count = static_cast<int>(t.count);
    size_t bytes = 0;
    GPU_TRY(check(gpu,
                  t.interleaved
                      ? s.interleaved_size(s.handle, THOMAS, m, t.lower, t.diagonal, t.upper, t.x, count, &bytes)
                      : s.strided_size(s.handle, m, t.lower, t.diagonal, t.upper, t.x, count, m, &bytes),
                  "gtsv workspace"));
    GPU_TRY(reserve_workspace(gpu, bytes));
    return check(gpu,
                 t.interleaved
                     ? s.interleaved(s.handle, THOMAS, m, t.lower, t.diagonal, t.upper, t.x, count, s.workspace)
                     : s.strided(s.handle, m, t.lower, t.diagonal, t.upper, t.x, count, m, s.workspace),
                 "gtsv");
}

Launcher *sparse_launcher(KernelId kernel, const void *args)
{
    if (kernel == KERNEL_csr_apply)
        return static_cast<const CsrArgs *>(args)->a.count > 0 ? apply : nullptr;
    const Tridiagonal *t = static_cast<const Tridiagonal *>(args);
    return kernel == KERNEL_tridiagonal_solve && t->length >= LEAST_LENGTH && t->length * t->count <= INT_MAX ? solve
                                                                                                              : nullptr;
}
