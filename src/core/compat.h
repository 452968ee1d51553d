/*
 * compat.h
 *	  Differences between PostgreSQL versions and compilers, in one place.
 */
#ifndef MR_COMPAT_H
#define MR_COMPAT_H

#if PG_VERSION_NUM < 150000
#error "mrapprox needs PostgreSQL 15 or later"
#endif

#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#define mr_tuples_returned(relation) ((relation)->pgstat_info->counts.tuples_returned)
#define mr_schema_aclcheck(schema, role, mode)                                                     \
	object_aclcheck(NamespaceRelationId, schema, role, mode)
#else
#define mr_tuples_returned(relation) ((relation)->pgstat_info->t_counts.t_tuples_returned)
#define mr_schema_aclcheck(schema, role, mode) pg_namespace_aclcheck(schema, role, mode)
#endif

#if PG_VERSION_NUM >= 170000
#define mr_interval_is_infinite(interval) INTERVAL_NOT_FINITE(interval)
#else
#define mr_interval_is_infinite(interval) false
#endif

#if PG_VERSION_NUM >= 180000
#define MR_EXECUTOR_RUN_PARAMETERS QueryDesc *query, ScanDirection direction, uint64 count
#define MR_EXECUTOR_RUN_ARGUMENTS query, direction, count
#else
#define MR_EXECUTOR_RUN_PARAMETERS                                                                 \
	QueryDesc *query, ScanDirection direction, uint64 count, bool once
#define MR_EXECUTOR_RUN_ARGUMENTS query, direction, count, once
#endif

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define MR_ADDRESS_SANITIZER
#endif
#endif
#if defined(__SANITIZE_ADDRESS__) && !defined(MR_ADDRESS_SANITIZER)
#define MR_ADDRESS_SANITIZER
#endif

#define MR_CACHE_LINE 64

/* Builds a function twice, and lets the loader pick the one with AVX-512 where the processor has
 * it. */
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12 && !defined(MR_ADDRESS_SANITIZER)
#define MR_VECTORIZED                                                                              \
	__attribute__((target_clones("arch=x86-64-v4", "default"),                                     \
				   optimize("vect-cost-model=dynamic", "fp-contract=off")))
#else
#define MR_VECTORIZED
#endif

/* GCC takes a function that only prefetches for one without effect, and drops calls to it. */
#if defined(__GNUC__)
#define mr_prefetch(address)                                                                       \
	do                                                                                             \
	{                                                                                              \
		__builtin_prefetch(address);                                                               \
		__asm__ volatile("");                                                                      \
	} while (0)
#else
#define mr_prefetch(address) ((void) 0)
#endif

#endif
