#!/usr/bin/perl
# Runs every SQL example of the manual, a page in a database of its own, and
# compares the output with the text block that follows it, if there is one.
use strict;
use warnings;

use Test::More;

use Server;

my $server = Server->new;
my @shards = map { Server->new } 1, 2;

sub session_on {
	my ($on, $database) = @_;
	my $db = $on->session($database);

	$db->run("\\set VERBOSITY default\n\\pset format aligned\n\\pset tuples_only off");
	return $db;
}

sub with_citus {
	return if $server->session->value("SELECT count(*) FROM pg_available_extensions WHERE name = 'citus'") == 0;
	my $db = session_on(Server->new('shared_preload_libraries=citus'));
	$db->run('CREATE EXTENSION citus');
	return $db;
}

# The shards of the examples are this test's own servers.
sub localized {
	my ($sql) = @_;
	$sql =~ s/host 'shard([12])[.]example[.]com', port '5432', dbname 'app'/"host '127.0.0.1', port '" . $shards[$1 - 1]->port . "', dbname 'postgres'"/ge;
	$sql =~ s/user 'app', password 'secret'/user 'postgres', password '$ENV{PGPASSWORD}'/g;
	BAIL_OUT("an example names an unknown host: $sql") if $sql =~ /host '(?!127[.]0[.]0[.]1')/;
	return $sql;
}

sub tidy {
	my (@lines) = @_;
	return join "\n", grep { $_ ne '' } map { s/\s+$//r } map { split /\n/ } @lines;
}

sub try_example {
	my ($db, $sql, $shown, $name) = @_;

	$db->start(localized($sql));
	my @output = $db->finish;
	return is(tidy($db->messages, @output), tidy($shown), $name) if defined $shown;
	return is($db->messages, '', $name);
}

sub leads_somewhere {
	my ($page, $link) = @_;
	my ($path, $anchor) = split /#/, $link;
	my $target = $path eq '' ? $page : $page =~ s{[^/]*$}{$path}r;

	return -e $target if !defined $anchor || !-e $target;
	my @headings = Server::read_file($target) =~ s/^```.*?^```//msgr =~ /^#+ (.*)/mg;
	return grep { lc(s/[^\w -]//gr =~ tr/ /-/r) eq $anchor } @headings;
}

my $number = 0;
for my $page (glob('*.md'), glob 'docs/*.md') {
	my $text = Server::read_file($page);
	my $database = 'page' . ++$number;

	is_deeply([ grep { !leads_somewhere($page, $_) } $text =~ /\][(]([^)\s]+)[)]/g ], [], "$page: its links and anchors lead somewhere");
	$server->session->run("CREATE DATABASE $database");
	my $db = session_on($server, $database);
	$db->run('CREATE EXTENSION mrapprox') if $text !~ /^CREATE EXTENSION mrapprox/m;

	while ($text =~ /^```sql\n(.*?)^```\n(?:```text\n(.*?)^```\n)?/msg) {
		my ($sql, $shown) = ($1, $2);
		my $name = "$page: " . $sql =~ s/\n.*//sr;
		my @places = $sql =~ /^-- On each shard/ ? map { session_on($_) } @shards : $sql =~ /^-- With Citus/ ? with_citus() : $db;

	  SKIP: {
			skip 'Citus is not installed', 1 if !@places;
			try_example($_, $sql, $shown, $name) for @places;
		}
	}
}

# Each signature of the reference, declared again as it is written, must be the catalog's.
my $db = $server->session;
my $SIGNATURES = "SELECT proname, pg_get_function_arguments(oid), pg_get_function_result(oid) FROM pg_proc"
  . " WHERE proname ~ '^mr_(?!internal)' AND proname %s '_as\$' AND pronamespace = '%s'::regnamespace ORDER BY 1";
$db->run('CREATE EXTENSION mrapprox; CREATE SCHEMA manual');
$db->run("CREATE FUNCTION manual.$_ LANGUAGE internal AS 'boolin'") for Server::read_file('docs/reference.md') =~ /^```pgsql\n(.*?)^```/msg;
my @documented = $db->rows(sprintf $SIGNATURES, '!~', 'manual');
is_deeply(\@documented, [ $db->rows(sprintf $SIGNATURES, '!~', 'public') ], 'the reference has every signature');
is_deeply([ sort map { s/_as[|]id_type anyelement, /|/r =~ s/anyelement/bigint/gr } $db->rows(sprintf $SIGNATURES, '~', 'public') ],
	[ sort grep { /[|]TABLE/ } @documented ], '... and each table function has the twin that it describes');
done_testing();
