\echo Use "ALTER EXTENSION mrapprox UPDATE TO '0.2.0'" to load this file. \quit
