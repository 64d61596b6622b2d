/* GDAL brings a hundred libraries, which take longer to load than a small case takes to run. So it is not linked, but
 * loaded by gdal_load, and each of its functions is looked up as it is called. */
#ifndef RHEI_GRID_GDAL_CALLS_H
#define RHEI_GRID_GDAL_CALLS_H

#include "core/context.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal.h>
#include <gdal_alg.h>
#include <gdal_frmts.h>
#include <gdal_utils.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

Status gdal_load(Context *ctx);

/* Starts to load it on another thread, while this one has other work. */
Status gdal_load_ahead(Context *ctx);

/* Calls to GDAL stand between these two, which keep it from printing. */
void gdal_enter(void);
void gdal_leave(void);
const char *gdal_message(void);

/* Runs a task that opens users' files, between those two and with all drivers. A file may name others, as a VRT does,
 * so the task has no network. */
Status gdal_read(Context *ctx, Status (*task)(void *), void *user);

typedef void GdalFunction(void);
GdalFunction *gdal_function(const char *name);

#define FROM_GDAL(name) ((__typeof__(name) *)gdal_function(#name)) // NOLINT(bugprone-macro-parentheses): a name

#define CPLErrorReset FROM_GDAL(CPLErrorReset)
#define CPLGetLastErrorMsg FROM_GDAL(CPLGetLastErrorMsg)
#define CPLGetLastErrorType FROM_GDAL(CPLGetLastErrorType)
#define CPLPopErrorHandler FROM_GDAL(CPLPopErrorHandler)
#define CPLPushErrorHandler FROM_GDAL(CPLPushErrorHandler)
#define CPLQuietErrorHandler FROM_GDAL(CPLQuietErrorHandler)
#define CPLResetExtension FROM_GDAL(CPLResetExtension)
#define CPLSPrintf FROM_GDAL(CPLSPrintf)
#define CPLSetThreadLocalConfigOption FROM_GDAL(CPLSetThreadLocalConfigOption)
#define CSLAddString FROM_GDAL(CSLAddString)
#define CSLDestroy FROM_GDAL(CSLDestroy)
#define CSLLoad FROM_GDAL(CSLLoad)
#define CSLTokenizeString FROM_GDAL(CSLTokenizeString)
#define GDALAddBand FROM_GDAL(GDALAddBand)
#define GDALAdjustValueToDataType FROM_GDAL(GDALAdjustValueToDataType)
#define GDALAllRegister FROM_GDAL(GDALAllRegister)
#define GDALClose FROM_GDAL(GDALClose)
#define GDALCreate FROM_GDAL(GDALCreate)
#define GDALDataTypeIsFloating FROM_GDAL(GDALDataTypeIsFloating)
#define GDALDatasetGetLayer FROM_GDAL(GDALDatasetGetLayer)
#define GDALDatasetGetLayerCount FROM_GDAL(GDALDatasetGetLayerCount)
#define GDALGetDriverByName FROM_GDAL(GDALGetDriverByName)
#define GDALGetGeoTransform FROM_GDAL(GDALGetGeoTransform)
#define GDALGetMaskBand FROM_GDAL(GDALGetMaskBand)
#define GDALGetMaskFlags FROM_GDAL(GDALGetMaskFlags)
#define GDALGetMetadata FROM_GDAL(GDALGetMetadata)
#define GDALGetProjectionRef FROM_GDAL(GDALGetProjectionRef)
#define GDALGetRasterBand FROM_GDAL(GDALGetRasterBand)
#define GDALGetRasterBandXSize FROM_GDAL(GDALGetRasterBandXSize)
#define GDALGetRasterBandYSize FROM_GDAL(GDALGetRasterBandYSize)
#define GDALGetRasterColorInterpretation FROM_GDAL(GDALGetRasterColorInterpretation)
#define GDALGetRasterCount FROM_GDAL(GDALGetRasterCount)
#define GDALGetRasterDataType FROM_GDAL(GDALGetRasterDataType)
#define GDALGetRasterNoDataValue FROM_GDAL(GDALGetRasterNoDataValue)
#define GDALGetRasterOffset FROM_GDAL(GDALGetRasterOffset)
#define GDALGetRasterScale FROM_GDAL(GDALGetRasterScale)
#define GDALGetRasterUnitType FROM_GDAL(GDALGetRasterUnitType)
#define GDALGetRasterXSize FROM_GDAL(GDALGetRasterXSize)
#define GDALGetRasterYSize FROM_GDAL(GDALGetRasterYSize)
#define GDALOpenEx FROM_GDAL(GDALOpenEx)
#define GDALRasterIO FROM_GDAL(GDALRasterIO)
#define GDALRegister_GTiff FROM_GDAL(GDALRegister_GTiff)
#define GDALSetDescription FROM_GDAL(GDALSetDescription)
#define GDALSetGeoTransform FROM_GDAL(GDALSetGeoTransform)
#define GDALSetProjection FROM_GDAL(GDALSetProjection)
#define GDALSetRasterNoDataValue FROM_GDAL(GDALSetRasterNoDataValue)
#define GDALSetRasterOffset FROM_GDAL(GDALSetRasterOffset)
#define GDALSetRasterScale FROM_GDAL(GDALSetRasterScale)
#define GDALSetRasterUnitType FROM_GDAL(GDALSetRasterUnitType)
#define GDALSetSpatialRef FROM_GDAL(GDALSetSpatialRef)
#define GDALTranslate FROM_GDAL(GDALTranslate)
#define GDALTranslateOptionsFree FROM_GDAL(GDALTranslateOptionsFree)
#define GDALTranslateOptionsNew FROM_GDAL(GDALTranslateOptionsNew)
#define GDALWarp FROM_GDAL(GDALWarp)
#define GDALWarpAppOptionsFree FROM_GDAL(GDALWarpAppOptionsFree)
#define GDALWarpAppOptionsNew FROM_GDAL(GDALWarpAppOptionsNew)
#define OCTDestroyCoordinateTransformation FROM_GDAL(OCTDestroyCoordinateTransformation)
#define OCTNewCoordinateTransformation FROM_GDAL(OCTNewCoordinateTransformation)
#define OCTTransform FROM_GDAL(OCTTransform)
#define OGR_FD_GetFieldCount FROM_GDAL(OGR_FD_GetFieldCount)
#define OGR_FD_GetFieldDefn FROM_GDAL(OGR_FD_GetFieldDefn)
#define OGR_F_Destroy FROM_GDAL(OGR_F_Destroy)
#define OGR_F_GetFieldAsDouble FROM_GDAL(OGR_F_GetFieldAsDouble)
#define OGR_F_GetFieldAsString FROM_GDAL(OGR_F_GetFieldAsString)
#define OGR_F_GetGeometryRef FROM_GDAL(OGR_F_GetGeometryRef)
#define OGR_F_IsFieldSetAndNotNull FROM_GDAL(OGR_F_IsFieldSetAndNotNull)
#define OGR_Fld_GetNameRef FROM_GDAL(OGR_Fld_GetNameRef)
#define OGR_GT_Flatten FROM_GDAL(OGR_GT_Flatten)
#define OGR_G_DestroyGeometry FROM_GDAL(OGR_G_DestroyGeometry)
#define OGR_G_GetGeometryCount FROM_GDAL(OGR_G_GetGeometryCount)
#define OGR_G_GetGeometryRef FROM_GDAL(OGR_G_GetGeometryRef)
#define OGR_G_GetGeometryType FROM_GDAL(OGR_G_GetGeometryType)
#define OGR_G_GetLinearGeometry FROM_GDAL(OGR_G_GetLinearGeometry)
#define OGR_G_GetPoint FROM_GDAL(OGR_G_GetPoint)
#define OGR_G_GetPointCount FROM_GDAL(OGR_G_GetPointCount)
#define OGR_G_Is3D FROM_GDAL(OGR_G_Is3D)
#define OGR_L_FindFieldIndex FROM_GDAL(OGR_L_FindFieldIndex)
#define OGR_L_GetLayerDefn FROM_GDAL(OGR_L_GetLayerDefn)
#define OGR_L_GetName FROM_GDAL(OGR_L_GetName)
#define OGR_L_GetNextFeature FROM_GDAL(OGR_L_GetNextFeature)
#define OGR_L_GetSpatialRef FROM_GDAL(OGR_L_GetSpatialRef)
#define OSRCopyGeogCSFrom FROM_GDAL(OSRCopyGeogCSFrom)
#define OSRExportToWkt FROM_GDAL(OSRExportToWkt)
#define OSRGetAngularUnits FROM_GDAL(OSRGetAngularUnits)
#define OSRGetLinearUnits FROM_GDAL(OSRGetLinearUnits)
#define OSRGetTargetLinearUnits FROM_GDAL(OSRGetTargetLinearUnits)
#define OSRImportFromESRI FROM_GDAL(OSRImportFromESRI)
#define OSRImportFromWkt FROM_GDAL(OSRImportFromWkt)
#define OSRIsCompound FROM_GDAL(OSRIsCompound)
#define OSRIsGeographic FROM_GDAL(OSRIsGeographic)
#define OSRIsLocal FROM_GDAL(OSRIsLocal)
#define OSRIsProjected FROM_GDAL(OSRIsProjected)
#define OSRIsSame FROM_GDAL(OSRIsSame)
#define OSRNewSpatialReference FROM_GDAL(OSRNewSpatialReference)
#define OSRRelease FROM_GDAL(OSRRelease)
#define OSRSetAxisMappingStrategy FROM_GDAL(OSRSetAxisMappingStrategy)
#define OSRSetFromUserInput FROM_GDAL(OSRSetFromUserInput)
#define OSRSetLinearUnits FROM_GDAL(OSRSetLinearUnits)
#define OSRSetProjCS FROM_GDAL(OSRSetProjCS)
#define OSRSetTM FROM_GDAL(OSRSetTM)
#define VSIFree FROM_GDAL(VSIFree)

#endif
