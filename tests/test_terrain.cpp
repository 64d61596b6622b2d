// Terrain files in, and maps out.
#include "support.hpp"

#include <iterator>
#include <numeric>
#include <sstream>

// 4 x 3 cells of 10 x 20 m in UTM, north row first, with a gap inside.
static Raster hill()
{
    Raster raster;
    raster.nx = 4;
    raster.ny = 3;
    raster.transform = {500000, 10, 0, 4000060, 0, -20};
    raster.values = {9, 10, 11, 12, 5, -999, 7, 8, 1, 2, 3, 4};
    raster.nodata = -999;
    raster.crs = "EPSG:32616";
    return raster;
}

static Field hill_bed() { return {1, 2, 3, 4, 5, NAN, 7, 8, 9, 10, 11, 12}; }

static Problem lake_on(const std::string &terrain)
{
    return flood("[grid]\nterrain = " + terrain +
                 "\n[physics]\nmanning = 0.03\n[initial]\nlevel = 20\n[time]\nend = 1\n");
}

// A plane that rises 100 m for each degree east and 1000 m for each degree north, at 60 degrees north.
static Raster plane_in_degrees()
{
    Raster raster;
    raster.nx = 40;
    raster.ny = 30;
    raster.transform = {10, 0.001, 0, 60.03, 0, -0.001};
    for (int k = 0; k < 1200; k++)
        raster.values.push_back(0.1 * (k % 40 + 0.5) + (29.5 - std::floor(k / 40.0)));
    raster.crs = "EPSG:4326";
    return raster;
}

TEST_CASE("terrain is read from many formats with its scale and offset")
{
    const auto [driver, name] = GENERATE(table<std::string, std::string>(
        {{"GTiff", "t.tif"}, {"AAIGrid", "t.asc"}, {"netCDF", "t.nc"}, {"HFA", "t.img"}}));
    Raster packed = hill();
    packed.scale = 0.25;
    packed.offset = -100;
    for (double &value : packed.values)
        value = value == packed.nodata ? value : (value + 100) * 4;
    const Folder folder;
    const Run run(lake_on(packed.write(folder / name, driver, "Int16")));
    CHECK(largest_difference(run.field("bed"), hill_bed()) == 0);
    CHECK(run.info().cells == 11);
    CHECK(run.result("volume_initial") == Approx(200 * (11 * 20 - 72)));
}

TEST_CASE("maps lie exactly on the grid of the terrain in either row order")
{
    Raster terrain = hill();
    if (GENERATE(false, true)) {
        terrain.transform = {500000, 10, 0, 4000000, 0, 20};
        terrain.values = {1, 2, 3, 4, 5, -999, 7, 8, 9, 10, 11, 12};
    }
    const Folder folder;
    Run run(lake_on(terrain.write(folder / "t.tif"))
                .with({{"initial.level", "10.5"}, {"output.maps", "max_level"}})
                .into(folder / "out"));
    CHECK(largest_difference(run.finish().field("bed"), hill_bed()) == 0);
    for (const std::string name : {"max_depth", "max_speed", "arrival_time", "max_level"}) {
        const Raster map = Raster::read(folder / ("out/" + name + ".tif"));
        CHECK(map.transform == terrain.transform);
        CHECK(map.has_crs("EPSG:32616"));
        CHECK(map.at(500015, 4000030) == map.nodata);
    }
    CHECK(Raster::read(folder / "out/max_depth.tif").at(500025, 4000010) == 7.5);
    CHECK(Raster::read(folder / "out/arrival_time.tif").at(500035, 4000050) == -9999);
    const Raster depth = Raster::read("NETCDF:" + folder / "out/fields.nc:depth", 2);
    CHECK(depth.has_crs("EPSG:32616"));
    CHECK(depth.transform == hill().transform);
    CHECK(depth.at(500025, 4000010) == 7.5);
}

TEST_CASE("terrain in degrees is projected and lands where it belongs")
{
    const Folder folder;
    Run run(lake_on(plane_in_degrees().write(folder / "t.tif"))
                .with({{"initial.level", "50"},
                       {"grid.resolution", "10"},
                       {"time.end", "0.1"},
                       {"probe.p.at", "10.03, 60.01"},
                       {"exact.bed", "100*(x - 10) + 1000*(y - 60)"}})
                .into(folder / "out"));
    run.finish();
    CHECK_THAT(run.messages(), Contains("in degrees"));
    CHECK(run.result("probe.p.depth") == Approx(50 - 13).margin(0.01));
    CHECK(run.result("error_l1") < 0.01);
    // On the WGS 84 ellipsoid at 60.015 degrees, a degree is 55,775 m east and 111,413 m north.
    CHECK(run.result("flooded_area") == Approx(0.04 * 55775 * 0.03 * 111413).epsilon(0.003));
    CHECK(Raster::read(folder / "out/max_depth.tif").at_degrees(10.03, 60.01) == Approx(37).margin(0.06));
    CHECK(Raster::read("NETCDF:" + folder / "out/fields.nc:bed").at_degrees(10.005, 60.025) ==
          Approx(25.5).margin(0.06));
}

TEST_CASE("a file without a projection is in metres unless the case says otherwise")
{
    Raster bare = plane_in_degrees();
    bare.crs = "";
    const Folder folder;
    const Problem problem = lake_on(bare.write(folder / "t.tif"));
    CHECK_THAT(Run(problem).messages(), Contains("could be in degrees"));
    CHECK_THAT(Run(problem.with({{"grid.crs", "local"}})).messages(), !Contains("degrees"));
    const Field named = Run(lake_on(plane_in_degrees().write(folder / "named.tif"))).field("bed");
    CHECK(largest_difference(Run(problem.with({{"grid.crs", "EPSG:4326"}})).field("bed"), named) < 1e-9);
    CHECK_THAT(refusal(problem.with({{"grid.crs", "Mars"}})), Contains("unknown crs"));
}

TEST_CASE("feet are converted")
{
    const double foot = 1200.0 / 3937;
    Raster terrain = hill();
    terrain.crs = "EPSG:2274"; // Tennessee, in US survey feet
    terrain.transform = {1968500, 10, 0, 600060, 0, -20};
    const Folder folder;
    const std::string path = terrain.write(folder / "t.tif");
    Run run(lake_on(path).with({{"probe.p.at", "1968535, 600010"}}).into(folder / "out"));
    CHECK_THAT(run.finish().messages(),
               Contains("heights are converted") && Contains("coordinates are converted") && Contains("assumed"));
    CHECK(run.result("probe.p.depth") == Approx(20 - 4 * foot));
    CHECK(run.result("flooded_area") == Approx(11 * 200 * foot * foot));
    CHECK(Raster::read(folder / "out/max_depth.tif").transform == terrain.transform);
    const Raster stored = Raster::read("NETCDF:" + folder / "out/fields.nc:bed");
    CHECK(stored.transform == terrain.transform);
    CHECK(stored.has_crs("EPSG:2274"));
    CHECK(Run(lake_on(path + " [m]")).field("bed")[3] == 4);
    CHECK_THAT(refusal(lake_on(path).with({{"probe.p.at", "5 m, 5 m"}})), Contains("leave out the unit"));

    Raster metric = hill();
    metric.unit = "ft";
    CHECK(Run(lake_on(metric.write(folder / "m.tif"))).field("bed")[3] == Approx(4 * 0.3048));
}

TEST_CASE("Web Mercator cells are measured on the ground")
{
    Raster terrain = hill();
    terrain.crs = "EPSG:3857";
    terrain.transform[3] = 8399738; // 60 degrees north, where lengths are doubled
    const Folder folder;
    CHECK(Run(lake_on(terrain.write(folder / "t.tif"))).result("flooded_area") == Approx(11 * 200 / 4.0).epsilon(0.01));
}

TEST_CASE("a rotated terrain is turned upright")
{
    Raster terrain;
    terrain.nx = terrain.ny = 40;
    terrain.transform = {0, 8, 6, 0, 6, -8};
    for (int row = 0; row < 40; row++)
        for (int column = 0; column < 40; column++)
            terrain.values.push_back(0.01 * (8 * (column + 0.5) + 6 * (row + 0.5)));
    const Folder folder;
    const Run run(lake_on(terrain.write(folder / "t.tif")).with({{"exact.bed", "0.01*x"}}));
    CHECK(run.result("flooded_area") == Approx(400 * 400).epsilon(0.01));
    CHECK(run.result("error_l1") < 0.005);
}

TEST_CASE("a window keeps the cells of the file and a bed reshapes them")
{
    const Folder folder;
    const Run run(
        lake_on(hill().write(folder / "t.tif"))
            .with({{"grid.x", "500022, 600000"}, {"grid.y", "4000000, 4000040"}, {"grid.bed", "z + (x > 500030)"}}));
    CHECK(run.field("bed") == Field{3, 5, 7, 9});
}

TEST_CASE("a rim of no-data takes the nearest side and a gap inside is a wall")
{
    Raster terrain;
    terrain.nx = terrain.ny = 21;
    terrain.transform = {1000, 1, 0, 1021, 0, -1};
    for (int row = -10; row <= 10; row++)
        for (int column = -10; column <= 10; column++)
            terrain.values.push_back(std::abs(row) > 7 || std::abs(column) > 7 || (row == 0 && column == 0) ? NAN : 0);
    const Folder folder;
    const Problem island =
        lake_on(terrain.write(folder / "t.tif")).with({{"initial.level", "1"}, {"time.end", "0.01"}});
    CHECK(Run(island).finish().result("volume_out") == 0);
    const Problem drained = island.with({{"boundary.left.type", "free-fall"}});
    Run run(drained);
    const Field depth = run.finish().field("depth");
    for (int k = 0; k < 21 * 21; k++)
        if (!std::isnan(depth[k]))
            CHECK((depth[k] < 1) == (k % 21 == 3));
    require_agreement(drained, drained.on("reference"), 0);
}

TEST_CASE("points off the terrain are refused with the extent")
{
    const Folder folder;
    const std::string message = refusal(lake_on(hill().write(folder / "t.tif"))
                                            .with({{"probe.far.at", "12, 34"},
                                                   {"source.gap.at", "500015, 4000030"},
                                                   {"source.gap.discharge", "1"},
                                                   {"section.s.line", "0, 0, 1, 1"}}));
    CHECK_THAT(message, Contains("[probe.far] at (12, 34) lies outside the terrain, which spans x = 500000 to 500040 "
                                 "and y = 4000000 to 4000060"));
    CHECK_THAT(message, Contains("[source.gap] at (500015, 4000030) lies on a no-data"));
    CHECK_THAT(message, Contains("the line of [section.s]"));
}

TEST_CASE("a gap in a roughness raster is refused with its position")
{
    const Folder folder;
    Raster roughness = hill();
    roughness.values.assign(12, 0.03);
    roughness.values[5] = NAN; // under the terrain's own gap
    const Problem problem =
        lake_on(hill().write(folder / "t.tif")).with({{"physics.manning", roughness.write(folder / "n.tif")}});
    CHECK(Run(problem).info().cells == 11);
    roughness.values[2] = GENERATE(NAN, -999);
    roughness.write(folder / "n.tif");
    CHECK_THAT(refusal(problem),
               Contains("manning has no value") && Contains("n.tif") && Contains("x = 500025, y = 4000050"));
}

TEST_CASE("a gap in a roughness raster is not lost in resampling")
{
    const Folder folder;
    Raster roughness = plane_in_degrees();
    roughness.values.assign(1200, 0.03);
    roughness.nodata = GENERATE(NAN, -1);
    const Problem problem = lake_on(plane_in_degrees().write(folder / "t.tif"))
                                .with({{"physics.manning", roughness.write(folder / "n.tif")}});
    CHECK(Run(problem).info().cells > 1000);
    roughness.values[10 * 40 + 20 + GENERATE(0, 1, 2)] = roughness.nodata;
    roughness.write(folder / "n.tif");
    CHECK_THAT(refusal(problem), Contains("manning has no value") && Contains("x = 10.0") && Contains("y = 60.0"));
}

TEST_CASE("a roughness raster may have the gaps of the terrain")
{
    const Folder folder;
    Raster terrain = plane_in_degrees(), roughness = terrain;
    terrain.nodata = roughness.nodata = -1;
    for (int k = 0; k < 1200; k++) {
        const bool gap = std::hypot(k % 40 - 20, std::floor(k / 40.0) - 15) > 13;
        terrain.values[k] = gap ? -1 : terrain.values[k];
        roughness.values[k] = gap ? -1 : 0.03;
    }
    const Run run(lake_on(terrain.write(folder / "t.tif"))
                      .with({{"physics.manning", roughness.write(folder / "n.tif")},
                             {"grid.resolution", GENERATE("20", "80", "200")},
                             {"initial.level", "99"}}));
    CHECK(run.result("flooded_area") == Approx(M_PI * 13 * 13 * 55.775 * 111.413).epsilon(0.05));
}

TEST_CASE("a raster on another grid is resampled")
{
    const Folder folder;
    const Run run(flood("[grid]\nx = 556500, 557500\ny = 6652500, 6653500\ncells = 10, 10\ncrs = "
                        "EPSG:32632\n[time]\nend = 1\n[probe.p]\nat = 556873.515, 6653031.285\n")
                      .with({{"initial.depth", plane_in_degrees().write(folder / "h.tif") + " [cm]"}}));
    // By gdaltransform, the probe is at 10.02 degrees east and 60.01061 north.
    CHECK(run.result("probe.p.depth") == Approx(0.01 * (2 + 10.61)).margin(2e-4));
}

TEST_CASE("a marker for gaps that the file does not declare is caught")
{
    Raster terrain = hill();
    terrain.nodata = NAN;
    terrain.values[5] = -9999;
    const Folder folder;
    const Problem problem = lake_on(terrain.write(folder / "t.tif"));
    CHECK_THAT(refusal(problem), Contains("-9999 m at x = 500015, y = 4000030") && Contains("nodata"));
    CHECK(largest_difference(Run(problem.with({{"grid.nodata", "-9999"}})).field("bed"), hill_bed()) == 0);
}

TEST_CASE("ASCII grids are read in full precision and checked")
{
    const Folder folder;
    const std::string header = "ncols 2\nnrows 2\nxllcorner 1000\nyllcorner 1000\ncellsize 5\n";
    const std::string text =
        GENERATE_COPY(header + "nan 1.23456789012\n.5 4\n", header + "NODATA_value -9\n-9 1,23456789012\n0,5 4",
                      "\xEF\xBB\xBFNCOLS\t2\r\nNROWS 2\r\n\r\nXLLCENTER 1002.5\r\nYLLCENTER 1002.5\r\nCELLSIZE "
                      "5\r\nNaN\r\n1.23456789012\r\n5E-1\r\n4\r\n");
    const Run run(lake_on(folder.write("t.ASC", text)).with({{"probe.p.at", "1007.5, 1002.5"}}));
    CHECK(largest_difference(run.field("bed"), {0.5, 4, NAN, 1.23456789012}) == 0);
    CHECK(run.result("probe.p.depth") == 16);
    CHECK_THAT(refusal(lake_on(folder.write("t.asc", header + "1 2\n3 O\n"))), Contains("t.asc:7: expected a number"));
    CHECK_THAT(refusal(lake_on(folder.write("t.asc", header + "1 2\n3\n"))), Contains("ends in row 2 of 2"));
    CHECK_THAT(refusal(lake_on(folder.write("t.asc", header + "1 2\n3 4 5\n"))), Contains("more than its 2 x 2"));
    CHECK_THAT(refusal(lake_on(folder.write("t.tif", "not a raster"))), Contains("test.ini:4: cannot use"));
}

TEST_CASE("a grid too large for memory is refused with its size")
{
    CHECK_THAT(refusal(pond().with({{"grid.cells", "1e6, 1e6"}}), RHEI_RESOURCE),
               Contains("1000000 x 1000000 cells needs 1.06e+05 GB"));
    CHECK_THAT(refusal(lake_on(source("cases/shallow-water/jacksboro.tif")).with({{"grid.resolution", "1 cm"}}),
                       RHEI_RESOURCE),
               Contains("GB of memory"));
}

TEST_CASE("a run can start from the fields of another")
{
    const Folder folder;
    Run first(pond().with({{"initial.depth", "1 + x/10 + y/50"}}).into(folder / "out"));
    const Field highest = first.finish().field("max_depth");
    CHECK(Run(pond().with({{"initial.depth", folder / "out/fields.nc:max_depth"}})).field("depth") == highest);
    CHECK_THAT(refusal(pond().with({{"initial.depth", folder / "out/fields.nc"}})), Contains(":max_depth"));
}

// Their licences keep them out of this project, so the test needs them beside it.
TEST_CASE("rasters from other programs have the values that GDAL finds")
{
    const std::string samples = source("../shared/reference/raster-samples/");
    std::string table = read_file(samples + "expected.csv");
    if (table.empty())
        skip("the samples are not there");
    std::replace(table.begin(), table.end(), ',', ' ');
    std::istringstream lines(table.substr(table.find('\n') + 1));
    for (std::string line; std::getline(lines, line);) {
        const std::string name = line.substr(0, line.find(' '));
        std::istringstream words(line.substr(name.size()));
        const Field n{std::istream_iterator<double>(words), {}}; // 8 to 11: valid cells, least, greatest, mean
        INFO(name);
        const Run run(flood("[time]\nend = 1\n").with({{"grid.terrain", samples + name}}));
        Field bed = run.field("bed");
        bed.erase(std::remove_if(bed.begin(), bed.end(), [](double z) { return std::isnan(z); }), bed.end());
        const bool is_resampled = name == "rotated.tif" || name == "lonlat_elev.tif";
        const double margin = (is_resampled ? 0.02 : 1e-11) * (1 + n[10] - n[9]);
        CHECK((is_resampled || static_cast<double>(bed.size()) == n[8]));
        CHECK(*std::min_element(bed.begin(), bed.end()) == Approx(n[9]).epsilon(1e-12).margin(margin));
        CHECK(*std::max_element(bed.begin(), bed.end()) == Approx(n[10]).epsilon(1e-12).margin(margin));
        CHECK(std::accumulate(bed.begin(), bed.end(), 0.0) / static_cast<double>(bed.size()) ==
              Approx(n[11]).epsilon(1e-12).margin(margin));
    }
}
