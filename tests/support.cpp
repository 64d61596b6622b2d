#include "support.hpp"

#include <gdal.h>
#include <ogr_spatialref.h>
#include <sys/wait.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <sstream>

std::string source(const std::string &relative) { return RHEI_SOURCE "/" + relative; }

std::string read_file(const std::string &path)
{
    std::ostringstream content;
    content << std::ifstream(path, std::ios::binary).rdbuf();
    return content.str();
}

std::set<std::string> files_in(const std::string &folder)
{
    std::set<std::string> names;
    for (const auto &entry : std::filesystem::directory_iterator(folder))
        names.insert(entry.path().filename());
    return names;
}

std::string exactly(double number)
{
    std::ostringstream text;
    text.precision(17);
    text << number;
    return text.str();
}

double largest_difference(const Field &a, const Field &b)
{
    REQUIRE(a.size() == b.size());
    double largest = 0;
    for (size_t k = 0; k < a.size(); k++)
        largest = std::isnan(a[k]) != std::isnan(b[k]) ? HUGE_VAL : std::fmax(largest, std::abs(a[k] - b[k]));
    return largest;
}

Folder::Folder() : path(std::filesystem::temp_directory_path() / "rhei-XXXXXX") { REQUIRE(mkdtemp(path.data())); }

Folder::~Folder()
{
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
}

std::string Folder::write(const std::string &name, const std::string &content) const
{
    std::ofstream(*this / name, std::ios::binary) << content;
    return *this / name;
}

Problem Problem::with(const Settings &more) const
{
    Problem changed = *this;
    changed.settings.insert(changed.settings.end(), more.begin(), more.end());
    return changed;
}

Problem Problem::on(const std::string &other_backend, int thread_count) const
{
    Problem changed = *this;
    changed.backend = other_backend;
    changed.threads = thread_count;
    return changed;
}

Problem Problem::into(const std::string &output_folder) const
{
    Problem changed = *this;
    changed.folder = output_folder;
    return changed;
}

Problem from_file(const std::string &path)
{
    Problem problem;
    problem.path = path;
    return problem;
}

Problem example(const std::string &name)
{
    Problem problem = from_file(source("cases/" + name + ".ini"));
    const std::string text = read_file(problem.path);
    problem.text = text.substr(0, text.find("[expect]"));
    return problem;
}

Problem written(const std::string &model, const std::string &sections)
{
    Problem problem = from_file("test.ini");
    problem.text = "[case]\nmodel = " + model + "\n" + sections;
    return problem;
}

Problem flood(const std::string &sections) { return written("shallow-water", sections); }

std::vector<Field> data_table(const std::string &name) { return number_rows(source("tests/data/" + name)); }

std::vector<Field> number_rows(const std::string &path)
{
    std::string text = read_file(path);
    std::replace(text.begin(), text.end(), ',', ' ');
    std::istringstream lines(text);
    std::vector<Field> rows;
    for (std::string line; std::getline(lines, line);) {
        std::istringstream words(line);
        const Field row{std::istream_iterator<double>(words), {}};
        if (!row.empty())
            rows.push_back(row);
    }
    return rows;
}

Problem everything_fitted()
{
    Problem problem = from_file(source("tests/data/everything.ini"));
    problem.text = read_file(problem.path);
    problem.text.resize(problem.text.find("; From here on"));
    return problem;
}

Problem pond()
{
    return flood("[grid]\nx = 0, 10\ny = 0, 10\ncells = 10, 10\n[initial]\ndepth = 1\n[time]\nend = 1\n");
}

static rhei_status create(const Problem &problem, rhei_run **run, rhei_error *error)
{
    rhei_case *loaded = nullptr;
    const rhei_status read = problem.text.empty()
                                 ? rhei_case_load(problem.path.c_str(), &loaded, error)
                                 : rhei_case_parse(problem.text.c_str(), problem.path.c_str(), &loaded, error);
    if (read != RHEI_OK)
        return read;
    for (const auto &[key, value] : problem.settings)
        REQUIRE(rhei_case_set(loaded, key.c_str(), value.c_str(), error) == RHEI_OK);
    rhei_options options = RHEI_OPTIONS_INIT;
    options.backend = problem.backend.c_str();
    options.threads = problem.threads;
    options.folder = problem.folder.empty() ? nullptr : problem.folder.c_str();
    options.restart = problem.restarts;
    options.user = const_cast<int64_t *>(&problem.last_step);
    options.on_progress = [](const rhei_progress *now, void *last) {
        return now->steps < *static_cast<int64_t *>(last);
    };
    const rhei_status status = rhei_run_create(loaded, &options, run, error);
    rhei_case_destroy(loaded);
    return status;
}

static void require_success(rhei_status status, const rhei_error &error)
{
    INFO(error.message);
    REQUIRE(status == RHEI_OK);
}

Run::Run(const Problem &problem) : given(std::make_shared<Problem>(problem))
{
    rhei_error error;
    rhei_run *run = nullptr;
    require_success(create(*given, &run, &error), error);
    handle.reset(run, rhei_run_destroy);
}

Run &Run::advance(double time)
{
    rhei_error error;
    require_success(rhei_run_advance(get(), time, &error), error);
    return *this;
}

Run &Run::finish()
{
    rhei_error error;
    require_success(rhei_run_finish(get(), &error), error);
    return *this;
}

double Run::result(const std::string &name) const
{
    rhei_error error;
    double value = 0;
    require_success(rhei_run_result(get(), name.c_str(), &value, &error), error);
    return value;
}

Field Run::field(const std::string &name) const
{
    rhei_error error;
    Field values(info().nx * info().ny);
    require_success(rhei_run_field(get(), name.c_str(), values.data(), values.size(), &error), error);
    return values;
}

std::string Run::messages() const
{
    std::string all;
    for (const auto message_at : {rhei_run_note, rhei_run_warning})
        for (size_t i = 0; message_at(get(), i); i++)
            all += message_at(get(), i) + std::string("\n");
    return all;
}

double result_of(const Problem &problem, const std::string &name) { return Run(problem).finish().result(name); }

std::string refusal(const Problem &problem, rhei_status expected)
{
    rhei_error error;
    rhei_run *run = nullptr;
    const rhei_status status = create(problem, &run, &error);
    rhei_run_destroy(run);
    INFO(error.message);
    REQUIRE(status == expected);
    return error.message;
}

void require_agreement(const Problem &a, const Problem &b, double tolerance)
{
    Run first(a), second(b);
    first.finish();
    second.finish();
    REQUIRE(first.info().progress.steps == second.info().progress.steps);
    std::map<std::string, double> differences;
    const auto take = [](const rhei_difference *difference, void *user) {
        (*static_cast<std::map<std::string, double> *>(user))[difference->name] = difference->largest;
    };
    rhei_error error;
    require_success(rhei_compare_runs(first.get(), second.get(), take, &differences, &error), error);
    REQUIRE(differences.size() > (rhei_run_field_name(first.get(), 0) == nullptr ? 0 : 1));
    for (const auto &[name, largest] : differences) {
        INFO(name);
        CHECK(largest <= tolerance);
    }
}

Outcome shell(const std::string &command)
{
    const Folder folder;
    const int status = std::system(("(" + command + ") >" + folder / "out" + " 2>" + folder / "err").c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_file(folder / "out"), read_file(folder / "err")};
}

Outcome rhei(const std::string &arguments) { return shell("'" RHEI_COMMAND "' " + arguments); }

Json::Json(const std::string &text) : root(json_loads(text.c_str(), 0, nullptr), json_decref)
{
    INFO(text);
    REQUIRE(root);
}

const json_t *Json::at(const std::string &slashed_path) const
{
    const json_t *node = root.get();
    std::istringstream parts(slashed_path);
    for (std::string part; node && std::getline(parts, part, '/');)
        node = json_is_array(node) ? json_array_get(node, std::stoul(part)) : json_object_get(node, part.c_str());
    INFO(slashed_path);
    REQUIRE(node);
    return node;
}

double Json::number(const std::string &path) const
{
    REQUIRE(json_is_number(at(path)));
    return json_number_value(at(path));
}

std::string Json::text(const std::string &path) const
{
    const char *value = json_string_value(at(path));
    return value ? value : "(no text)";
}

static OGRSpatialReference named_crs(const std::string &name)
{
    OGRSpatialReference crs;
    REQUIRE(crs.SetFromUserInput(name.c_str()) == OGRERR_NONE);
    crs.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    return crs;
}

Raster Raster::read(const std::string &path, int band)
{
    GDALAllRegister();
    GDALDatasetH dataset = GDALOpen(path.c_str(), GA_ReadOnly);
    REQUIRE(dataset);
    Raster raster;
    raster.nx = GDALGetRasterXSize(dataset);
    raster.ny = GDALGetRasterYSize(dataset);
    raster.crs = GDALGetProjectionRef(dataset);
    raster.values.resize(static_cast<size_t>(raster.nx) * raster.ny);
    raster.nodata = GDALGetRasterNoDataValue(GDALGetRasterBand(dataset, band), nullptr);
    REQUIRE(GDALGetGeoTransform(dataset, raster.transform.data()) == CE_None);
    REQUIRE(GDALRasterIO(GDALGetRasterBand(dataset, band), GF_Read, 0, 0, raster.nx, raster.ny, raster.values.data(),
                         raster.nx, raster.ny, GDT_Float64, 0, 0) == CE_None);
    GDALClose(dataset);
    return raster;
}

std::string Raster::write(const std::string &path, const std::string &driver, const std::string &type) const
{
    GDALAllRegister();
    Raster copy = *this;
    GDALDatasetH memory =
        GDALCreate(GDALGetDriverByName("MEM"), "", nx, ny, 1, GDALGetDataTypeByName(type.c_str()), nullptr);
    GDALRasterBandH band = GDALGetRasterBand(memory, 1);
    GDALSetGeoTransform(memory, copy.transform.data());
    if (!crs.empty()) {
        OGRSpatialReference system = named_crs(crs);
        GDALSetSpatialRef(memory, OGRSpatialReference::ToHandle(&system));
    }
    if (!std::isnan(nodata))
        GDALSetRasterNoDataValue(band, nodata);
    GDALSetRasterScale(band, scale);
    GDALSetRasterOffset(band, offset);
    GDALSetRasterUnitType(band, unit.c_str());
    REQUIRE(GDALRasterIO(band, GF_Write, 0, 0, nx, ny, copy.values.data(), nx, ny, GDT_Float64, 0, 0) == CE_None);
    GDALDatasetH file =
        GDALCreateCopy(GDALGetDriverByName(driver.c_str()), path.c_str(), memory, false, nullptr, nullptr, nullptr);
    REQUIRE(file);
    GDALClose(file);
    GDALClose(memory);
    return path;
}

double Raster::at(double x, double y) const
{
    const auto column = static_cast<size_t>((x - transform[0]) / transform[1]),
               row = static_cast<size_t>((y - transform[3]) / transform[5]);
    return values.at(row * nx + column);
}

double Raster::at_degrees(double longitude, double latitude) const
{
    const OGRSpatialReference own = named_crs(crs), globe = named_crs("EPSG:4326");
    const std::unique_ptr<OGRCoordinateTransformation> to_own(OGRCreateCoordinateTransformation(&globe, &own));
    REQUIRE(to_own->Transform(1, &longitude, &latitude));
    return at(longitude, latitude);
}

bool Raster::has_crs(const std::string &name) const
{
    const OGRSpatialReference wanted = named_crs(name);
    return !crs.empty() && named_crs(crs).IsSame(&wanted);
}

void skip(const std::string &reason)
{
    std::printf("skipped: %s\n", reason.c_str());
    std::fflush(stdout);
    std::_Exit(77);
}

void require_gpu(bool must_be_simulated)
{
    rhei_backend cuda;
    REQUIRE(rhei_backend_at(0, &cuda));
    if (!cuda.available || (must_be_simulated && !cuda.simulated))
        skip(cuda.available ? "only the simulator counts traffic" : cuda.description);
}
