# Installs, starts and stops the MySQL 8 and the PgBouncer that the suites run on again. Source it from Bash.
# Both listen on loopback only, on ports that are free, and keep their data in a temporary folder.

mysql_home="${KAIROS_MYSQL8_HOME:-${XDG_CACHE_HOME:-$HOME/.cache}/kairos/mysql8}"
server_data="$(mktemp -d)"
server_pids=()

check_mysql_installable() {
  [ -x "$mysql_home/bin/mysqld" ] || command -v micromamba >/dev/null || {
    echo "micromamba is needed to install MySQL 8. Install it, or set KAIROS_MYSQL8_HOME to a folder with bin/mysqld and bin/mysql." >&2
    return 1
  }
}

install_mysql() {
  [ -x "$mysql_home/bin/mysqld" ] ||
    micromamba create -q -y -p "$mysql_home" -c conda-forge 'mysql-server=8.*' 'mysql-client=8.*'
}

free_port() {
  node -e "const probe = net.createServer().listen(0, '127.0.0.1', () => {
    process.stdout.write(String(probe.address().port))
    probe.close()
  })"
}

# Repeats a command until the server that was started last answers it.
await_server() {
  local name="$1"
  shift
  for _ in $(seq 240); do
    "$@" >/dev/null 2>&1 && return
    kill -0 "${server_pids[-1]}" 2>/dev/null || break
    sleep 0.5
  done
  echo "$name did not start. Its log:" >&2
  cat "$server_data/$name.log" >&2
  return 1
}

start_mysql() {
  local port log="$server_data/MySQL.log"
  # The data is thrown away, so nothing waits for the disk. --no-defaults keeps it from reading MariaDB's files.
  local mysqld=(
    "$mysql_home/bin/mysqld" --no-defaults --user="$(id -un)" --datadir="$server_data/mysql"
    --skip-log-bin --innodb-flush-log-at-trx-commit=0 --innodb-doublewrite=OFF --innodb-flush-method=nosync
    --performance-schema=OFF
  )
  "${mysqld[@]}" --initialize-insecure >"$log" 2>&1 || { cat "$log" >&2; return 1; }
  port="$(free_port)"
  "${mysqld[@]}" --bind-address=127.0.0.1 --port="$port" --socket="$server_data/mysql.sock" --mysqlx=OFF >>"$log" 2>&1 &
  server_pids+=($!)
  await_server MySQL "$mysql_home/bin/mysql" --no-defaults -h127.0.0.1 -P"$port" -uroot -e 'create database test'
  export KAIROS_TEST_MYSQL8="mysql://root@127.0.0.1:$port/test"
}

# Stands in front of the server in KAIROS_TEST_POSTGRES.
start_pgbouncer() {
  local port target user=()
  port="$(free_port)"
  target="$(node -p "const { hostname, port, username, password } = new URL(process.env.KAIROS_TEST_POSTGRES)
    Object.entries({ host: hostname, port, user: username, password })
      .flatMap(([name, value]) => (value ? name + '=' + decodeURIComponent(value) : [])).join(' ')")"
  cat >"$server_data/pgbouncer.ini" <<END
[databases]
* = $target
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = $port
unix_socket_dir =
auth_type = any
pool_mode = transaction
max_client_conn = 500
default_pool_size = 40
server_idle_timeout = 5
; Hands out the server connections in turn, so that a statement rarely meets the session of the one before.
server_round_robin = 1
END
  # PgBouncer refuses to run as root.
  [ "$(id -u)" -ne 0 ] || user=(-u nobody)
  PATH="$PATH:/usr/sbin" pgbouncer "${user[@]}" "$server_data/pgbouncer.ini" >"$server_data/PgBouncer.log" 2>&1 &
  server_pids+=($!)
  await_server PgBouncer bash -c ": </dev/tcp/127.0.0.1/$port"
  KAIROS_TEST_PGBOUNCER="$(node -p "Object.assign(new URL(process.env.KAIROS_TEST_POSTGRES), { host: '127.0.0.1:$port' }).href")"
  export KAIROS_TEST_PGBOUNCER
}

stop_servers() {
  for pid in "${server_pids[@]}"; do
    kill -KILL "$pid" 2>/dev/null || true
    wait "$pid" 2>/dev/null || true
  done
  rm -rf "$server_data"
}
