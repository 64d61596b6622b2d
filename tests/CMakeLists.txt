# Labels: "case" for the files of cases/, "large" for what is too slow under the sanitizers, "long" for
# what runs only on request, and "gpu" for what is skipped without one.

set(large_cases radial-dam-break terrain-.* cavity expansion heated-cavity turbulent-pipe laminar-pipe backward-step
    wavy-wall three-flows pulse fence)
set(long_cases storm demo)
list(JOIN large_cases "|" large_cases)
list(JOIN long_cases "|" long_cases)
file(GLOB_RECURSE case_files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/cases/*.ini)
foreach(file IN LISTS case_files)
  get_filename_component(name ${file} NAME_WLE)
  set(labels case)
  if(name MATCHES "^(${long_cases})$")
    list(APPEND labels long)
  elseif(name MATCHES "^(${large_cases})$")
    list(APPEND labels large)
  endif()
  add_test(NAME ${file} COMMAND rhei_command verify ${file} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${file} PROPERTIES LABELS "${labels}" ENVIRONMENT OMP_NUM_THREADS=1)
endforeach()

enable_language(CXX)
find_package(Catch2 2.13 QUIET)
if(NOT Catch2_FOUND)
  message(STATUS "Catch2 2.13 was not found: only the cases are tests")
  return()
endif()
include(Catch)

file(GLOB test_sources CONFIGURE_DEPENDS *.cpp)
add_executable(rhei_tests ${test_sources})
set_target_properties(rhei_tests PROPERTIES CXX_STANDARD 17 CXX_EXTENSIONS OFF)
# The sanitizers watch the library, not the tests, which they would make slow to compile.
target_precompile_headers(rhei_tests PRIVATE support.hpp)
set_source_files_properties(main.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
target_compile_options(rhei_tests PRIVATE -O0 -g0 -fno-sanitize=all -Wall -Wextra $<$<BOOL:${RHEI_WERROR}>:-Werror>)
target_compile_definitions(rhei_tests PRIVATE RHEI_COMMAND="$<TARGET_FILE:rhei_command>" RHEI_SOURCE="${PROJECT_SOURCE_DIR}"
                                              RHEI_MPIEXEC="$<$<TARGET_EXISTS:rhei_mpi>:${MPIEXEC_EXECUTABLE}>")
target_link_libraries(rhei_tests PRIVATE rhei Catch2::Catch2 PkgConfig::Gdal PkgConfig::Jansson netcdf)
add_dependencies(rhei_tests rhei_command)

# Tests run side by side, so waiting threads must not spin.
set(passive ENVIRONMENT OMP_WAIT_POLICY=passive SKIP_RETURN_CODE 77)
catch_discover_tests(rhei_tests TEST_SPEC "~[gpu]~[large]" PROPERTIES ${passive})
catch_discover_tests(rhei_tests TEST_SPEC "[large]" PROPERTIES ${passive} LABELS large)
catch_discover_tests(rhei_tests TEST_SPEC "[gpu]" PROPERTIES ${passive} LABELS gpu)
