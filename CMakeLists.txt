cmake_minimum_required(VERSION 3.22)
project(rhei VERSION 0.1.0 DESCRIPTION "Hydraulics and transport on the GPU and the CPU" LANGUAGES C)

option(RHEI_CUDA "Build the CUDA back end if nvcc is found" ON)
option(RHEI_MPI "Build the MPI module if MPI is found" ON)
option(RHEI_TESTS "Build the tests if Catch2 is found" ${PROJECT_IS_TOP_LEVEL})
option(RHEI_WERROR "Make warnings errors" OFF)
option(RHEI_SANITIZE "Build the host code with AddressSanitizer and UBSan" OFF)
option(RHEI_FUZZ "Build the fuzzers; needs Clang and RHEI_SANITIZE" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(GNUInstallDirs)
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Jansson REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(Gdal REQUIRED IMPORTED_TARGET gdal>=3.4)
pkg_check_modules(Others REQUIRED IMPORTED_TARGET netcdf muparser udunits cairo lapacke blas superlu zlib libpng)
file(REAL_PATH ${pkgcfg_lib_Gdal_gdal} gdal_file)
string(REGEX MATCH "libgdal\\.so\\.[0-9]+" gdal_library ${gdal_file})

# What all our C is compiled with. Without contraction the back ends agree to the last bit, and without
# the two -fno flags loops with square roots and selects stay scalar.
add_library(rhei_flags INTERFACE)
target_compile_definitions(rhei_flags INTERFACE _GNU_SOURCE RHEI_VERSION="${PROJECT_VERSION}")
target_include_directories(rhei_flags INTERFACE include src/host src/device)
target_compile_options(rhei_flags INTERFACE $<$<COMPILE_LANGUAGE:C>:
  -ffp-contract=off -fno-math-errno -fno-trapping-math
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wdouble-promotion -Wformat=2 -Wno-format-nonliteral
  -Wstrict-prototypes -Wmissing-prototypes -Wundef -Wvla -Wno-missing-field-initializers
  $<$<BOOL:${RHEI_WERROR}>:-Werror>>)
if(RHEI_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:${sanitizers};-fno-omit-frame-pointer>")
  add_link_options("$<$<LINK_LANGUAGE:C,CXX>:${sanitizers}>")
endif()

if(RHEI_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

include(cmake/families.cmake)
include(cmake/cuda.cmake)
include(cmake/mpi.cmake)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/host/*.c src/device/*.c)
list(FILTER library_sources EXCLUDE REGEX "/src/host/(cli|mpi)/|/family.c$")
# These change no rounding. The first two let GCC turn a select against a constant into one minimum or
# maximum. The third keeps it from carrying loads between iterations, which would stop vectorisation.
set_source_files_properties(src/device/cpu/sw_rows.c PROPERTIES COMPILE_OPTIONS "-ffinite-math-only;-fno-signed-zeros;$<$<C_COMPILER_ID:GNU>:-fno-tree-pre>")
# Nor may GCC sink a load into the branch that uses it.
set_source_files_properties(src/device/cpu/viscous_rows.c PROPERTIES COMPILE_OPTIONS "$<$<C_COMPILER_ID:GNU>:-fno-tree-pre;-fno-tree-sink>")
# Their vectors are passed only to functions that are inlined.
set_source_files_properties(src/device/cpu/stencil_rows.c src/device/cpu/line_sweep.c PROPERTIES COMPILE_OPTIONS -Wno-psabi)
add_library(rhei SHARED ${library_sources})
add_families(rhei src/device/cpu/family.c "src/device/cpu/sw_rows.c;src/device/cpu/sw_sweep.c" OpenMP::OpenMP_C)
set_target_properties(rhei PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
add_library(rhei::rhei ALIAS rhei)
target_include_directories(rhei PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(rhei SYSTEM PRIVATE ${Gdal_INCLUDE_DIRS})
# Hidden visibility does not reach the functions that are compiled for several processors.
target_link_options(rhei PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map
                                 $<$<NOT:$<BOOL:${RHEI_SANITIZE}>>:LINKER:--no-undefined>)
target_compile_definitions(rhei PRIVATE RHEI_GDAL_LIBRARY="${gdal_library}" RHEI_HAS_CUDA=$<TARGET_EXISTS:rhei_cuda> RHEI_HAS_MPI=$<TARGET_EXISTS:rhei_mpi>)
target_link_libraries(rhei PRIVATE rhei_flags PkgConfig::Jansson PkgConfig::Others
                                   OpenMP::OpenMP_C ${CMAKE_DL_LIBS} m)

file(GLOB command_sources CONFIGURE_DEPENDS src/host/cli/*.c)
add_executable(rhei_command ${command_sources})
set_target_properties(rhei_command PROPERTIES OUTPUT_NAME rhei)
target_link_libraries(rhei_command PRIVATE rhei rhei_flags PkgConfig::Jansson m)
foreach(module rhei_cuda rhei_mpi)
  if(TARGET ${module})
    add_dependencies(rhei_command ${module})
  endif()
endforeach()

include(cmake/install.cmake)

if(RHEI_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
if(RHEI_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
