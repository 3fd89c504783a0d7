lcdmuxd(8) "lcdmux @PROJECT_VERSION@"

# NAME

lcdmuxd - drive a small display from MQTT, Home Assistant and a line protocol

# SYNOPSIS

*lcdmuxd* [*-c* _FILE_] [*--instance* _NAME_] [_OPTION_]...

# DESCRIPTION

*lcdmuxd* owns one display: a character module on I2C, GPIO or SPI, or a small
OLED on I2C or SPI. It rotates screens, which come from its configuration, from
MQTT and from a line protocol on TCP port 4478, and interrupts them with
messages. With a broker configured, it announces itself to Home Assistant.

It runs in the foreground and logs to standard error. A missing panel or broker
is reported and retried, and is never fatal. With no device configured the panel
is virtual, and *lcdmux watch* shows it.

# OPTIONS

*-c*, *--config* _FILE_
	Read _FILE_, and the folder _conf.d_ beside it, in place of
	_@LCDMUX_CONFIG_DIR@/lcdmux.conf_.

*--instance* _NAME_
	Drive a further panel. The configuration is
	_@LCDMUX_CONFIG_DIR@/NAME/lcdmux.conf_, and the default MQTT base ends in
	a hyphen and _NAME_.

*--setup*
	Find the display, the broker and Home Assistant by questions and trials,
	and offer the web view to the local network. It shows what it will write,
	writes it, and restarts the service. New keys go into _conf.d_ beside the
	configuration, a key that exists is changed in its own file, and secrets
	get mode 0600. *-c* and *--instance* apply. It can be run again. If its
	input ends early or a signal comes, no file is changed. It runs
	*systemctl*, *avahi-browse*, *raspi-config*, *dtparam* and *modprobe* where
	they exist.

*--check*
	Report every mistake in the configuration, touching no device.

*--preview*
	Print each configured screen. This needs no device or broker.

*--messages* _FILE_
	With *--preview*, first apply the lines of _FILE_, each a topic, a tab and
	a payload. In place of the topic, the id of an entity sets its state, a
	name such as sys.cpu sets that figure, and the name of a source with a
	*file* or *url* gives what it has read.

*--at* _TIME_
	With *--preview*, draw the screens as at a local time such as
	2026-12-24T18:30.

*--probe*
	Look for displays on the I2C buses, and print a *[display]* section for
	each. All but the likeliest are comments. One at a doubtful address is never
	taken, and one that another daemon drives only if no other is free.

*--test-pattern*
	Show a pattern that reveals a wrong size, ROM or wiring. Stop the service
	first.

*--report*
	Print what a bug report needs: the version, the machine, its buses, the
	configuration, and the status of the running daemon. It probes the I2C bus
	as *--probe* does. Run it as root, so that it can read the files of secrets.

	It is meant to be posted in public. It shows the names of files and
	sections, and the settings of wiring, timing and listening. It hides logins,
	host names, URLs, topics, templates, commands, comments, pushed text, and
	every line that has a mistake.

*-h*, *--help*
	List the options.

*--help-config*
	List every configuration key, with an example.

*--version*
	Print the version, and on a second line the optional parts that this build
	has, out of *homeassistant*, *web*, *lcdproc*, *oled* and *setup*.

# SIGNALS

*SIGHUP*
	Read the configuration again. A faulty one is reported and changes
	nothing. A good one keeps the values, pushed screens and connections that
	it does not affect.

*SIGTERM*, *SIGINT*
	Save the state and exit.

# UNITS

*lcdmuxd.service*
	Runs the daemon as a user that systemd allocates, with the groups *i2c*,
	*gpio* and *spi*, and with access to those three kinds of device only. It
	can write nowhere but in its state directory, and cannot read _/home_.
	*systemctl status* shows the health of panel and broker. *systemctl
	reload* fails if *--check* does. The daemon is started again 10 seconds
	after any exit, and is stopped by the watchdog if it hangs for 30 seconds.

*lcdmuxd@*_NAME_*.service*
	The same with *--instance* _NAME_. Give each panel its own *listen*
	address, or *listen = off*.

*lcdmuxd.socket*
	Optional. Holds the port of the line protocol for *lcdmuxd.service*, so
	that clients wait during a restart and are not refused. Its
	*ListenStream=* lines replace *listen* under *[server]*; *allow* and
	*token_file* still apply.

# SECRETS

The service is not root, so everyone must be able to read the configuration.
Keep secrets out of it, in these files, owned by root with mode 0600:

_@LCDMUX_CONFIG_DIR@/mqtt-password_
	For *password_file* under *[mqtt]*.

_@LCDMUX_CONFIG_DIR@/mqtt-key.pem_
	For *key_file* under *[mqtt]*.

_@LCDMUX_CONFIG_DIR@/homeassistant-token_
	For *token_file* under *[homeassistant]*.

_@LCDMUX_CONFIG_DIR@/token_
	For *token_file* under *[server]*.

_@LCDMUX_CONFIG_DIR@/web-token_
	For *token_file* under *[web]*.

_@LCDMUX_CONFIG_DIR@/headers/NAME_
	Any number of them, for *headers_file* under *[source]*.

Each is optional. A further panel has its own, in _@LCDMUX_CONFIG_DIR@/NAME/_. A
password or token stands alone on the first line of its file.

When the service starts, systemd hands it a copy of each as a credential. Where
*lcdmuxd* may not read a file that the configuration names, or does not find one
with a relative path, it takes the credential of the same base name, or
headers\__NAME_ for a file in _headers_.

*After creating or changing a secret, restart the service.* A reload still sees
the copies made at the start. By hand, run *lcdmuxd --check* as root.

For a secret in another place, name it in the configuration and add a credential
with *systemctl edit lcdmuxd*:

```
[Service]
LoadCredential=pi.key:/etc/ssl/private/pi.key
```

# SANDBOX

The service can read what every user can, except in _/home_, _/root_, _/run/user_,
_/tmp_ and _/var/tmp_. To let it see _/home_, such as for disk('/home'),
add this with *systemctl edit lcdmuxd*:

```
[Service]
ProtectHome=read-only
```

# ENVIRONMENT

*STATE_DIRECTORY*
	Holds the state file, unless *state_file* is set. With neither, nothing
	survives a restart.

*CREDENTIALS_DIRECTORY*
	See *SECRETS*.

*LC_TIME*, *TZ*
	The names of days and months, and the time zone unless *timezone* is
	set. The service has the system's settings.

# FILES

_@LCDMUX_CONFIG_DIR@/lcdmux.conf_, _@LCDMUX_CONFIG_DIR@/conf.d/\*.conf_
	The configuration.

_/var/lib/lcdmux/state_, _/var/lib/lcdmux-NAME/state_
	What survives a restart: kept screens, variables, histories, the settings
	of light and power and, after a clean stop, recent values.

_pages.conf_, beside the state file
	The pages that were saved in the web view.

# EXIT STATUS

0 after a clean stop or a good check. 1 for a faulty configuration, a port that
is in use, a probe that finds nothing, or a set-up that was broken off.
2 for wrong usage.

# SEE ALSO

*lcdmux*(1), *lcdmux.conf*(5), *systemd.exec*(5)

The manual, with the wiring, the template reference and examples, is in
_@CMAKE_INSTALL_FULL_DOCDIR@_. Its _README.md_ lists the pages.
