// Flood inputs from GIS files. GDAL writes them here, as it does for users.
#include "support.hpp"

#include <gdal.h>
#include <gdal_utils.h>
#include <netcdf.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

namespace
{

const double east = 500000, north = 4000000; // of the grid's corner, in UTM zone 16

std::string ring(double x0, double y0, double x1, double y1)
{
    std::string text = "[";
    for (const auto &[x, y] : {std::pair{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}, {x0, y0}})
        text += (text.size() > 1 ? ",[" : "[") + exactly(east + x) + "," + exactly(north + y) + "]";
    return text + "]";
}

std::string feature(const std::string &type, const std::string &coordinates, const std::string &properties = "")
{
    return R"({"type":"Feature","properties":{)" + properties + R"(},"geometry":{"type":")" + type +
           R"(","coordinates":)" + coordinates + "}}";
}

std::string box(double x0, double y0, double x1, double y1, const std::string &properties = "")
{
    return feature("Polygon", "[" + ring(x0, y0, x1, y1) + "]", properties);
}

std::string collection(const std::string &features)
{
    return R"({"type":"FeatureCollection","features":[)" + features + "]}";
}

std::string translated(const std::string &from, const std::string &to, const std::string &crs,
                       const std::string &layer = "")
{
    GDALAllRegister();
    std::vector<const char *> words = {"-s_srs", "EPSG:32616", "-t_srs", crs.c_str()};
    if (!layer.empty())
        words.insert(words.end(), {"-nln", layer.c_str(), "-append"});
    words.push_back(nullptr);
    GDALDatasetH input = GDALOpenEx(from.c_str(), GDAL_OF_VECTOR, nullptr, nullptr, nullptr);
    GDALVectorTranslateOptions *options = GDALVectorTranslateOptionsNew(const_cast<char **>(words.data()), nullptr);
    GDALDatasetH output = GDALVectorTranslate(to.c_str(), nullptr, 1, &input, options, nullptr);
    REQUIRE(output);
    GDALClose(output);
    GDALClose(input);
    GDALVectorTranslateOptionsFree(options);
    return to;
}

// Level and dry, of 10 x 10 cells of 10 m.
Problem plain()
{
    return flood(
        "[grid]\nx = 500000, 500100\ny = 4000000, 4000100\ncells = 10, 10\ncrs = EPSG:32616\n[time]\nend = 1\n");
}

Raster class_map(int side, const Field &values)
{
    Raster map;
    map.nx = map.ny = side;
    map.transform = {east, 100.0 / side, 0, north + 100, 0, -100.0 / side};
    map.values = values;
    return map;
}

// Three grids of 2 x 2 cells at the hours 1, 2 and 3. The western cells have 1, 2 and 4, and the eastern ones ten times
// that.
std::string write_radar(const std::string &path, const std::string &unit, bool has_bounds = false,
                        int format = NC_NETCDF4, size_t times = 3)
{
    int file = 0;
    REQUIRE(nc_create(path.c_str(), NC_CLOBBER | format, &file) == NC_NOERR);
    std::map<std::string, int> sizes;
    for (const auto &[name, size] : std::map<std::string, size_t>{{"time", times}, {"y", 2}, {"x", 2}, {"ends", 2}})
        nc_def_dim(file, name.c_str(), size, &sizes[name]);
    const auto put = [&](const char *name, const std::vector<int> &shape, const Field &values,
                         const Settings &attributes) {
        int variable = 0;
        nc_redef(file);
        nc_def_var(file, name, NC_DOUBLE, static_cast<int>(shape.size()), shape.data(), &variable);
        for (const auto &[key, text] : attributes)
            nc_put_att_text(file, variable, key.c_str(), text.size(), text.c_str());
        nc_enddef(file);
        const std::vector<size_t> start(3, 0), count{shape[0] == sizes["time"] ? 3U : 2U, 2, 2};
        REQUIRE(nc_put_vara_double(file, variable, start.data(), count.data(), values.data()) == NC_NOERR);
    };
    put("time", {sizes["time"]}, {1, 2, 3}, {{"units", "hours since 2024-03-01 00:00:00"}, {"bounds", "spans"}});
    if (has_bounds)
        put("spans", {sizes["time"], sizes["ends"]}, {0.5, 1, 1.5, 2, 2.5, 3}, {});
    put("y", {sizes["y"]}, {north + 25, north + 75}, {{"standard_name", "projection_y_coordinate"}, {"units", "m"}});
    put("x", {sizes["x"]}, {east + 25, east + 75}, {{"standard_name", "projection_x_coordinate"}, {"units", "m"}});
    put("rain", {sizes["time"], sizes["y"], sizes["x"]}, {1, 10, 1, 10, 2, 20, 2, 20, 4, 40, 4, 40}, {{"units", unit}});
    nc_close(file);
    return path;
}

} // namespace

TEST_CASE("outlines give the same cells in any format and coordinate system")
{
    const Folder folder;
    const std::string own = folder.write(
        "own.geojson",
        collection(feature("Polygon", "[" + ring(10, 20, 60, 60) + "," + ring(20, 30, 40, 40) + "]", R"("top":2.5)")));
    const auto [name, crs] = GENERATE(table<std::string, std::string>(
        {{"", ""}, {"λίμνη 1.geojson", "EPSG:4326"}, {"lake.shp", "EPSG:3857"}, {"lake.gpkg", "EPSG:4326"}}));
    const std::string file = name.empty() ? own : translated(own, folder / name, crs);
    const Field depth = Run(plain().with({{"zone.lake.area", file}, {"zone.lake.level", "2"}})).field("depth");
    CHECK(std::count(depth.begin(), depth.end(), 2) == 5 * 4 - 2);
    CHECK(depth[21] == 2);
    CHECK(depth[32] == 0);
    CHECK(result_of(plain().with({{"initial.level", file + ":top [ft]"}}), "volume_initial") ==
          Approx(1800 * 2.5 * 0.3048));
    CHECK(Run(plain().with({{"zone.houses.area", file}, {"zone.houses.solid", "yes"}})).info().cells == 82);
    CHECK(Run(plain().with({{"zone.houses.raise", file + ":TOP"}, {"grid.bed", "1"}})).field("bed")[21] == 3.5);
    Run fed(plain().with({{"source.s.area", file}, {"source.s.discharge", "1.8e-4"}}));
    CHECK(fed.finish().field("depth")[21] == Approx(1e-7));
}

TEST_CASE("the boundary acts along the rim of a domain")
{
    const Folder folder;
    const std::string file = folder.write("domain.geojson", collection(box(20, 20, 80, 70)));
    const Settings brink = {{"initial.depth", "1"}, {"boundary.type", "free-fall"}};
    Run cut(plain().with(brink).with({{"grid.domain", file}}));
    CHECK(cut.finish().info().cells == 30);
    const Settings same = {{"grid.x", "0, 60"}, {"grid.y", "0, 50"}, {"grid.cells", "6, 5"}};
    CHECK(cut.result("volume_out") == Approx(result_of(plain().with(brink).with(same), "volume_out")).epsilon(1e-12));
}

TEST_CASE("roughness by zones, by classes and by a formula is the same")
{
    const Folder folder;
    const Problem stream = plain().with({{"initial.depth", "1"}, {"initial.u", "2"}});
    const Field wanted = Run(stream.with({{"physics.manning", "x < 500050 ? 0.1 : 0.02"}})).finish().field("u");
    const std::string wood = box(0, 0, 50, 100, R"("use":"Wood")"),
                      uses = folder.write("uses.geojson",
                                          collection(wood + "," + box(50, 0, 100, 100, R"("use":"road")")));
    const std::string codes = folder.write("codes.csv", "code,name,n\n11,road,0.02\n41,\"wood, dense\",0.1\n");
    Field fine(2500);
    for (size_t k = 0; k < fine.size(); k++)
        fine[k] = (k % 50 < 25) != (k % 7 == 0) ? 41 : 11;
    const std::vector<Settings> ways = {
        {{"physics.manning",
          uses + ":use via " + folder.write("turned.csv", "manning,name,code\n0.1,wood,41\n0.02,road,11\n")}},
        {{"physics.manning", "0.02"},
         {"zone.wood.area", folder.write("wood.geojson", collection(wood))},
         {"zone.wood.manning", "0.1"}},
        {{"physics.manning", uses + ":use via " + folder.write("names.csv", "Use;Manning\nwood;0,1\nroad;0,02\n")}},
        {{"physics.manning",
          class_map(2, {41, 11, 41, 11}).write(folder / "coarse.tif", "GTiff", "Byte") + " via " + codes}},
        {{"physics.manning",
          class_map(50, fine).write(folder / "fine.tif", "GTiff", "Byte") + " via " + codes + ":n"}}};
    for (const Settings &way : ways)
        CHECK(largest_difference(Run(stream.with(way)).finish().field("u"), wanted) == 0);
    CHECK_THAT(
        refusal(stream.with({{"physics.manning", class_map(1, {12}).write(folder / "odd.tif") + " via " + codes}})),
        Contains("class 12, which") && Contains("codes.csv"));
    CHECK_THAT(refusal(stream.with({{"physics.manning", uses + ":use"}})), Contains("\"Wood\"") && Contains("via"));
    CHECK_THAT(refusal(stream.with({{"physics.manning", uses + ":n"}})), Contains("no attribute \"n\", but :use"));
    CHECK_THAT(refusal(stream.with({{"physics.manning", uses}})), Contains("name the attribute"));
}

TEST_CASE("a line in a file is a levee, a weir or a section")
{
    const Folder folder;
    const std::string file = folder.write(
        "line.geojson",
        collection(feature("LineString", "[[500020,3999990,0.5],[500080,4000110,0.5]]", R"("crest":0.5)")));
    const Problem wave = plain().with({{"initial.depth", "x < 500020"}, {"time.end", "100"}});
    Run dammed(wave.with({{"zone.levee.area", file}, {"zone.levee.raise", "5"}}));
    CHECK(dammed.finish().field("max_depth")[9] == 0);
    const std::string numbers = "500020, 3999990, 500080, 4000110";
    const double over = result_of(wave.with({{"weir.w.line", numbers}, {"weir.w.crest", "0.5"}}), "weir.w.volume");
    CHECK(over > 10);
    CHECK(result_of(wave.with({{"weir.w.line", file}}), "weir.w.volume") == over);
    CHECK(result_of(wave.with({{"weir.w.line", file + ":crest"}}), "weir.w.volume") == over);
    CHECK(result_of(wave.with({{"section.s.line", file}}), "section.s.volume") ==
          result_of(wave.with({{"section.s.line", numbers}}), "section.s.volume"));
}

TEST_CASE("a GeoPackage of several layers asks for one, and a file elsewhere is refused")
{
    const Folder folder;
    translated(folder.write("a.geojson", collection(box(0, 0, 20, 20))), folder / "all.gpkg", "EPSG:32616", "small");
    translated(folder.write("b.geojson", collection(box(0, 0, 50, 50, R"("h":2)"))), folder / "all.gpkg", "EPSG:32616",
               "large");
    CHECK_THAT(refusal(plain().with({{"grid.domain", folder / "all.gpkg"}})), Contains(":small") && Contains(":large"));
    CHECK(Run(plain().with({{"grid.domain", folder / "all.gpkg:small"}})).info().cells == 4);
    CHECK(result_of(plain().with({{"initial.depth", folder / "all.gpkg:large:h"}}), "volume_initial") == 5000);
    CHECK_THAT(refusal(plain().with({{"grid.domain", folder.write("far.geojson", collection(box(900, 0, 990, 50)))}})),
               Contains("misses the grid"));
    CHECK_THAT(refusal(plain().with({{"grid.domain", folder.write("cut.geojson", R"({"type":"Feat)")}})),
               Contains("cut.geojson"));
}

TEST_CASE("gauges come from a file of points")
{
    const Folder folder;
    const std::string points =
        folder.write("points.geojson", collection(feature("Point", "[500025,4000035]", R"("name":"Mill")") + "," +
                                                  feature("Point", "[500900,4000035]")));
    for (const std::string &file :
         {translated(points, folder / "points.shp", "EPSG:4326"),
          folder.write("points.csv", "Name;X;Y\nMill;500025;4000035\nfar;500900;4000035\n")}) {
        Run run(plain().with({{"probes.file", file}, {"initial.depth", "(x - 500000) + (y - 4000000)/100"}}));
        CHECK(run.result("probe.Mill.depth") == Approx(25.35).margin(1e-5));
        CHECK_THAT(run.messages(), Contains("1 of the 2 gauges"));
    }
    CHECK_THAT(refusal(plain().with({{"probes.file", points}, {"probe.mill.at", "500001, 4000001"}})),
               Contains("more than one probe"));
}

TEST_CASE("rain comes from a NetCDF series of grids")
{
    const Folder folder;
    const Problem day = plain().with({{"grid.cells", "2, 2"}, {"time.end", "3 h"}, {"time.max_step", "600"}});
    const double per_mm = 1e-3 * 5000 * 11;
    const auto volume = [&](const std::string &rate, const std::string &start) {
        return result_of(day.with({{"rain.rate", rate}, {"case.start", start}}), "volume_rain") / per_mm;
    };
    const std::string rates = write_radar(folder / "rates.nc", "mm/h"),
                      depths = write_radar(folder / "depths.nc", "kg m-2");
    CHECK(volume(rates, "") == Approx(7));
    CHECK(volume(rates + ":rain", "2024-03-01 00:00") == Approx(3));
    CHECK(volume(rates + " [cm/h]", "2024-03-01 02:30") == Approx(10 * (1 + 4)));
    CHECK(volume(depths, "2024-03-01 00:00") == Approx(7));
    CHECK(volume(write_radar(folder / "bounds.nc", "mm h-1", true), "2024-03-01") == Approx(3.5));
    CHECK(result_of(day.with({{"rain.rate", rates}, {"grid.cells", "20, 20"}}), "volume_rain") == Approx(7 * per_mm));
    CHECK(result_of(day.with({{"rain.rate", rates}, {"grid.x", "500000, 500050"}, {"grid.cells", "1, 2"}}),
                    "volume_rain") == Approx(35));
    CHECK_THAT(Run(day.with({{"rain.rate", rates}, {"grid.x", "500000, 500200"}})).messages(),
               Contains("no rain falls there"));
    CHECK_THAT(refusal(day.with({{"rain.rate", rates}, {"case.start", "2025-01-01"}})), Contains("misses the run"));
    CHECK_THAT(refusal(day.with({{"rain.rate", write_radar(folder / "dbz.nc", "K")}})), Contains("no rate or depth"));
    CHECK_THAT(refusal(day.with({{"rain.rate", write_radar(folder / "unfinished.nc", "mm/h", false, NC_NETCDF4, 4)}})),
               Contains("times is missing"));
}

TEST_CASE("a classic NetCDF file that is cut short or damaged is refused")
{
    const int format = GENERATE(0, NC_64BIT_OFFSET, NC_64BIT_DATA);
    const size_t times = GENERATE(as<size_t>(), 3, NC_UNLIMITED);
    const Folder folder;
    const std::string path = write_radar(folder / "rain.nc", "mm/h", false, format, times);
    const Problem day =
        plain().with({{"grid.cells", "2, 2"}, {"time.end", "3 h"}, {"time.max_step", "600"}, {"rain.rate", path}});
    if (format != NC_64BIT_DATA) // which GDAL 3.6 cannot read
        CHECK(result_of(day, "volume_rain") == Approx(7 * 1e-3 * 5000 * 11));
    std::string bytes = read_file(path);
    for (const size_t kept : {size_t{9}, size_t{100}, bytes.size() - 40, bytes.size() - 1}) {
        folder.write("rain.nc", bytes.substr(0, kept));
        CHECK_THAT(refusal(day), Contains("rain.nc") && Contains("short"));
        CHECK_THAT(refusal(plain().with({{"physics.manning", path}})), Contains("short"));
    }
    bytes[format == NC_64BIT_DATA ? 20 : 12] = 'z'; // two thousand million dimensions
    folder.write("rain.nc", bytes);
    CHECK_THAT(refusal(day), Contains("header is damaged"));
}

TEST_CASE("no file makes GDAL reach the network")
{
    const int listener = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
    sockaddr_in address = {AF_INET, 0, {htonl(INADDR_LOOPBACK)}, {}};
    socklen_t size = sizeof address;
    REQUIRE(bind(listener, reinterpret_cast<sockaddr *>(&address), size) == 0);
    REQUIRE(listen(listener, 64) == 0);
    getsockname(listener, reinterpret_cast<sockaddr *>(&address), &size);
    const std::string port = std::to_string(ntohs(address.sin_port)), url = "http://127.0.0.1:" + port + "/a.tif";
    const Folder folder;
    const auto pointing_at = [&](const std::string &name, const std::string &target) {
        return folder.write(
            name,
            R"(<VRTDataset rasterXSize="10" rasterYSize="10"><GeoTransform>500000,10,0,4000100,0,-10</GeoTransform>)"
            R"(<VRTRasterBand dataType="Float64" band="1"><SimpleSource><SourceFilename>)" +
                target + "</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>");
    };
    const std::string layer = R"(<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>PG:host=127.0.0.1 port=)" +
                              port + " connect_timeout=2</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>";
    for (const std::string &value :
         {url, "/vsicurl/" + url, pointing_at("a.vrt", url), pointing_at("b.vrt", "/vsicurl/" + url),
          pointing_at("c.vrt", "/vsicurl_streaming/" + url), folder.write("d.gml", layer)})
        CHECK_THAT(refusal(plain().with({{"grid.active", value}})), Contains("cannot"));
    CHECK_THAT(refusal(plain().with({{"grid.crs", url}})), Contains("unknown crs"));
    CHECK(accept(listener, nullptr, nullptr) == -1);
    close(listener);
}
