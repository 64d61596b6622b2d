# The CUDA back end: a module that the library loads on request, so that one build serves machines with
# and without a GPU.
if(NOT RHEI_CUDA)
  return()
endif()
include(CheckLanguage)
check_language(CUDA)
if(NOT CMAKE_CUDA_COMPILER)
  message(STATUS "nvcc was not found: building for the CPU only")
  return()
endif()

# The driver compiles the PTX for any other card from Turing on.
set(CMAKE_CUDA_ARCHITECTURES 75-virtual 80-real 90-real CACHE STRING "GPU architectures")
enable_language(CUDA)

set(CMAKE_CUDA_STANDARD 17)
set(CMAKE_CUDA_RUNTIME_LIBRARY Shared)
set(CMAKE_CUDA_VISIBILITY_PRESET hidden)
add_library(rhei_cuda_flags INTERFACE)
target_compile_options(rhei_cuda_flags INTERFACE --fmad=false -lineinfo -Xptxas=--warn-on-spills -Xcompiler=-Wall,-Wextra
                       $<$<BOOL:${RHEI_WERROR}>:--Werror=all-warnings>)

file(GLOB cuda_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/device/cuda/*.cu)
list(FILTER cuda_sources EXCLUDE REGEX "/family.cu$")
set(toolkit_libraries ${CMAKE_CUDA_IMPLICIT_LINK_DIRECTORIES})
list(FILTER toolkit_libraries EXCLUDE REGEX "stubs")
add_library(rhei_cuda MODULE ${cuda_sources})
add_families(rhei_cuda src/device/cuda/family.cu src/device/cuda/sw_tiles.cu rhei_cuda_flags)
set_target_properties(rhei_cuda PROPERTIES BUILD_RPATH "${toolkit_libraries}" INSTALL_RPATH "${toolkit_libraries}")
target_link_libraries(rhei_cuda PRIVATE rhei_flags rhei_cuda_flags ${CMAKE_DL_LIBS})
