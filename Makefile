# make, make install and make installcheck are PGXS's.  The targets in TOOLS set up
# whatever they need, so they work before PostgreSQL is installed.

EXTENSION = mrapprox
MODULE_big = mrapprox
PGFILEDESC = "mrapprox - matchings, covers and colourings in a few table scans"

SOURCES = $(sort $(shell find src -name "*.c")) $(EXTRA_SOURCES)
OBJS = $(SOURCES:.c=.o)
DATA = $(wildcard sql/mrapprox--*.sql)
REGRESS = $(basename $(notdir $(sort $(wildcard expected/*.out))))
REGRESS_OPTS = --load-extension=mrapprox

# Without contraction into fused multiply-adds, every machine rounds alike and gives one answer.
PG_CPPFLAGS = -I$(srcdir)/src
PG_CFLAGS = -ffp-contract=off

# Rounds run with JIT off, so bitcode would only make the build need clang.
override with_llvm = no

TOOLS = demo psql test lint sanitize fuzz bench dist deb distcheck
PG_CONFIG ?= pg_config

ifeq ($(filter $(TOOLS),$(MAKECMDGOALS)),)
PGXS := $(shell $(PG_CONFIG) --pgxs 2>/dev/null)
ifeq ($(wildcard $(PGXS)),)
$(error PostgreSQL's development files were not found. Install them, set PG_CONFIG, or run "make demo")
endif
include $(PGXS)
$(OBJS): $(shell find src -name "*.h")
else
.PHONY: $(TOOLS)
$(TOOLS):
	@MAKEFLAGS= tools/$@
endif
