// What the tests share. They see rhei as its users do: through the C API, the command and its files.
#pragma once

#include <catch2/catch.hpp>
#include <jansson.h>
#include <rhei/rhei.h>

#include <array>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

using Catch::Contains;
using Field = std::vector<double>;
using Settings = std::vector<std::pair<std::string, std::string>>;

// A path in the source tree.
std::string source(const std::string &relative);
std::string read_file(const std::string &path);
std::string exactly(double number);
double largest_difference(const Field &a, const Field &b);

// Ends the process in the way that CTest reports as a skipped test.
[[noreturn]] void skip(const std::string &reason);
void require_gpu(bool must_be_simulated = false);

// A temporary folder.
class Folder
{
public:
    Folder();
    ~Folder();
    Folder(const Folder &) = delete;
    Folder &operator=(const Folder &) = delete;
    std::string operator/(const std::string &name) const { return path + "/" + name; }
    std::string write(const std::string &name, const std::string &content) const;

private:
    std::string path;
};

struct Problem {
    std::string path, text;
    Settings settings;
    std::string backend = "cpu", folder;
    int threads = 1;
    bool restarts = false;
    int64_t last_step = INT64_MAX; // the run is interrupted once it has taken so many

    Problem with(const Settings &more) const;
    Problem on(const std::string &other_backend, int thread_count = 1) const;
    Problem into(const std::string &output_folder) const;
};

Problem from_file(const std::string &path);

// A case of cases/, such as "transport/sine", without its expectations.
Problem example(const std::string &name);

// A case of a model from its sections after [case]. The first of them is on line 3.
Problem written(const std::string &model, const std::string &sections);

// The rows of numbers of a CSV file, after its comment and its headings; and of one in tests/data.
std::vector<Field> number_rows(const std::string &path);
std::vector<Field> data_table(const std::string &name);

// A shallow-water case from its sections after [case]. The first of them is on line 3.
Problem flood(const std::string &sections);

// tests/data/everything.ini without what a fitted grid does not take.
Problem everything_fitted();

// A pond of 10 x 10 cells of 1 m, 1 m deep, that runs for 1 s.
Problem pond();

// A run. Its functions fail the test if the library reports an error.
class Run
{
public:
    explicit Run(const Problem &problem);
    Run &advance(double time);
    Run &finish();
    double result(const std::string &name) const;
    Field field(const std::string &name) const;
    std::string messages() const; // notes and warnings
    const rhei_info &info() const { return *rhei_run_info(handle.get()); }
    rhei_run *get() const { return handle.get(); }

private:
    std::shared_ptr<Problem> given;
    std::shared_ptr<rhei_run> handle;
};

// One result at the end of a run.
double result_of(const Problem &problem, const std::string &name);

// The message with which a problem is refused.
std::string refusal(const Problem &problem, rhei_status expected = RHEI_BAD_INPUT);

// Runs both to the end, and checks every field and result.
void require_agreement(const Problem &a, const Problem &b, double tolerance);

struct Outcome {
    int status;
    std::string out, err;
};

// The names in a folder.
std::set<std::string> files_in(const std::string &folder);

Outcome shell(const std::string &command);
Outcome rhei(const std::string &arguments);

class Json
{
public:
    explicit Json(const std::string &text);
    const json_t *at(const std::string &slashed_path) const;
    double number(const std::string &path) const;
    std::string text(const std::string &path) const;

private:
    std::shared_ptr<json_t> root;
};

// A raster as GDAL sees it, rows in the order of the file.
struct Raster {
    int nx = 0, ny = 0;
    std::array<double, 6> transform{};
    Field values;
    std::string crs, unit;
    double nodata = NAN, scale = 1, offset = 0;

    static Raster read(const std::string &path, int band = 1);
    std::string write(const std::string &path, const std::string &driver = "GTiff",
                      const std::string &type = "Float64") const;
    double at(double x, double y) const;
    double at_degrees(double longitude, double latitude) const;
    bool has_crs(const std::string &name) const;
};
