#!/usr/bin/perl
# The pg_regress suite, through "make installcheck".
use strict;
use warnings;

use Test::More;

use Server;

my $server = Server->new;
local @ENV{qw(PGHOST PGPORT PGUSER)} = ('127.0.0.1', $server->port, 'postgres');
my $output = eval { Server::command('make', 'installcheck') } // $@;

for my $name (map { m{(\w+)[.]out$} } glob 'expected/*.out') {
	ok(scalar($output =~ /^(?:test $name +[.]{3} ok|ok \d+ +- $name )/m), $name);
}
diag(-s 'regression.diffs' ? Server::read_file('regression.diffs') : $output) if !Test::More->builder->is_passing;
done_testing();
