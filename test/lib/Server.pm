package Server;

# A throwaway server on loopback, with a password that only this process knows.
# PostgreSQL::Test::Cluster is not used because not every installation has it.
use strict;
use warnings;

use Carp qw(croak);
use Cwd qw(abs_path);
use File::Temp qw(tempdir);
use IO::Socket::INET;
use Test::More;

use Session;

my @servers;

## no critic (RequireLocalizedPunctuationVars)
$ENV{PGPASSWORD} = do {
	open my $random, '<:raw', '/dev/urandom' or croak "open: $!";
	read $random, my $bytes, 16;
	close $random or croak "close: $!";
	unpack 'H*', $bytes;
};
$SIG{INT} = $SIG{TERM} = $SIG{PIPE} = $SIG{ALRM} = sub { croak "stopped by SIG$_[0]" };
## use critic
alarm 1800;

sub read_file {
	my ($path) = @_;
	open my $file, '<', $path or croak "$path: $!";
	my $text = join '', <$file>;
	close $file or croak "close: $!";
	return $text;
}

sub append_file {
	my ($path, $text) = @_;
	open my $file, '>>', $path or croak "$path: $!";
	print {$file} $text or croak "$path: $!";
	close $file or croak "close: $!";
	return;
}

# Returns what it prints.
sub command {
	my (@words) = @_;
	open my $pipe, '-|', 'sh', '-c', '"$@" 2>&1', 'sh', @words or croak "sh: $!";
	my $output = join '', <$pipe>;
	close $pipe or croak "@words failed:\n$output";
	return $output;
}

sub _create {
	my ($class) = @_;
	my $home = tempdir('server.XXXX', DIR => abs_path('..'));
	my $self = bless { home => $home, data => "$home/data" }, $class;

	push @servers, $self;
	return $self;
}

sub new {
	my ($class, @settings) = @_;
	my $self = $class->_create;

	append_file("$self->{home}/password", $ENV{PGPASSWORD});
	command('initdb', '-D', $self->{data}, qw(-U postgres -A scram-sha-256 -E UTF8 --no-locale --no-sync),
		"--pwfile=$self->{home}/password");
	append_file("$self->{data}/postgresql.conf", join "\n", "listen_addresses='127.0.0.1'",
		"unix_socket_directories=''", 'fsync=off', 'autovacuum=off', 'restart_after_crash=off', @settings, '');
	$self->start;
	return $self;
}

sub standby {
	my ($self) = @_;
	my $standby = ref($self)->_create;

	command('pg_basebackup', '-d', $self->conninfo, '-D', $standby->{data}, qw(-R -N -c fast));
	$standby->start;
	return $standby;
}

sub start {
	my ($self) = @_;
	local $ENV{LD_PRELOAD} = $ENV{MR_SERVER_PRELOAD} // '';

	$self->{port} //= IO::Socket::INET->new(LocalAddr => '127.0.0.1', Listen => 1)->sockport;
	command('pg_ctl', 'start', '-w', '-D', $self->{data}, '-l', "$self->{home}/log", '-o', "-p $self->{port}");
	$self->{is_up} = 1;
	return;
}

sub stop {
	my ($self) = @_;
	$self->{is_up} = 0;
	command('pg_ctl', 'stop', '-m', 'immediate', '-D', $self->{data}) if -e "$self->{data}/postmaster.pid";
	return;
}

sub port {
	my ($self) = @_;
	return $self->{port};
}

sub conninfo {
	my ($self, $database) = @_;
	return "host=127.0.0.1 port=$self->{port} user=postgres dbname=" . ($database // 'postgres');
}

sub session {
	my ($self, $database) = @_;
	return Session->new($self->conninfo($database));
}

# A session in a database that has the extension, the checks and the generators.  Hints are
# off, since generated edges have loops.
sub prepared {
	my ($self) = @_;
	my $db = $self->session;

	$db->run("CREATE EXTENSION mrapprox;\n\\i test/lib/verify.sql\n\\i test/lib/generate.sql\n"
		  . 'SET mrapprox.keep_certificate = on; SET mrapprox.hints = off');
	return $db;
}

# Compiles test/property/NAME.c, and returns the path for CREATE FUNCTION.
sub property_module {
	my ($self, $name) = @_;
	my $headers = command($ENV{PG_CONFIG} // 'pg_config', '--includedir-server') =~ s/\n//r;
	my $module = "$self->{home}/$name.so";

	command(qw(cc -O2 -shared -fPIC -D_GNU_SOURCE -isystem), $headers, '-o', $module, "test/property/$name.c", '-lm');
	return $module;
}

sub log_text {
	my ($self) = @_;
	return read_file("$self->{home}/log");
}

END {
	my $status = $?;
	for my $server (grep { $_->{is_up} } @servers) {
		$server->stop;
		if ($server->log_text =~ /((?:runtime error:|AddressSanitizer|terminated by signal).{0,3000})/s) {
			diag("a server crashed: $1");
			$status = 1;
		}
	}
	command('rm', '-rf', map { $_->{home} } @servers) if @servers;
	$? = $status;    ## no critic (RequireLocalizedPunctuationVars)
}

1;
