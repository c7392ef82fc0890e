#!/bin/sh
# Makes the site's authority, the broker's certificate, and one for each client, in the current folder.
#
#     sh make-certificates.sh BROKER-NAME-OR-ADDRESS R1 R2 office
#
# What is there already is kept, so run it again to add a rig. Keep site-ca.key away from the rigs.
# Python 3.13 and later refuse certificates that lack the extensions below.
set -eu
[ $# -ge 1 ] || { echo "usage: sh make-certificates.sh BROKER-NAME-OR-ADDRESS [CLIENT...]" >&2; exit 2; }
umask 077
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

# certificate FILE-STEM COMMON-NAME DAYS EXTENSION...
certificate() {
    stem=$1 name=$2 days=$3
    shift 3
    [ ! -e "$stem.pem" ] || return 0
    printf '%s\n' subjectKeyIdentifier=hash authorityKeyIdentifier=keyid "$@" >"$scratch/extensions"
    if [ "$stem" = site-ca ]; then set -- -signkey site-ca.key; else set -- -CA site-ca.pem -CAkey site-ca.key; fi
    openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out "$stem.key"
    openssl req -new -key "$stem.key" -subj "/CN=$name" -out "$scratch/request"
    openssl x509 -req -in "$scratch/request" "$@" -set_serial "0x$(openssl rand -hex 16)" -days "$days" \
        -extfile "$scratch/extensions" -out "$stem.pem"
    chmod 644 "$stem.pem"
}

case $1 in
    *:*) place=IP:$1 ;;
    *[!0-9.]*) place=DNS:$1 ;;
    *) place=IP:$1 ;;
esac
certificate site-ca "Pilewatch site authority" 3650 basicConstraints=critical,CA:TRUE keyUsage=critical,keyCertSign,cRLSign
certificate broker "$1" 825 keyUsage=critical,digitalSignature extendedKeyUsage=serverAuth "subjectAltName=$place"
shift
for client in "$@"; do
    certificate "$client" "$client" 825 keyUsage=critical,digitalSignature extendedKeyUsage=clientAuth
done
