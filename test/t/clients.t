#!/usr/bin/perl
# Runs the programs of docs/clients.md.  One whose driver is not installed is skipped, except in CI.
use strict;
use warnings;

use List::Util qw(first);
use Test::More;

use Server;

my $server = Server->new;
my $page = Server::read_file('docs/clients.md');
my ($table) = $page =~ /^```sql\n(.*?)^```/ms;

$server->session->run("CREATE EXTENSION mrapprox; $table");
local @ENV{qw(PGHOST PGPORT PGUSER PGDATABASE)} = ('127.0.0.1', $server->port, 'postgres', 'postgres');

# A language, its option for a program, a program that needs the driver, and the interpreters to try.
for my $client ([ 'python', '-c', 'import psycopg2', qw(/usr/bin/python3 python3) ], [ 'javascript', '-e', 'require("pg")', 'node' ]) {
	my ($language, $option, $probe, @interpreters) = @{$client};
	my ($program, $shown) = $page =~ /^```$language\n(.*?)^```\n```text\n(.*?)^```/ms;
	my $interpreter = first { defined eval { Server::command($_, $option, $probe) } } @interpreters;

  SKIP: {
		skip "the driver for $language is not installed", 1 if !$interpreter && !$ENV{MR_NEEDS_DRIVERS};
		is(Server::command($interpreter // $interpreters[0], $option, $program), $shown, $language);
	}
}
done_testing();
