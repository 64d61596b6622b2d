/* libnetcdf trusts a file of the classic formats: it reads zeros past the end of one that was cut short, and allocates
 * whatever a damaged header claims. So we walk the header first. */
#ifndef RHEI_CASE_NETCDF_CLASSIC_H
#define RHEI_CASE_NETCDF_CLASSIC_H

/* What is wrong with the file; NULL if it is whole, or of another format. */
const char *netcdf_classic_fault(const char *path);

#endif
