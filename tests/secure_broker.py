"""Mosquitto with the configuration in deploy/, moved to loopback and to a folder of its own."""

import shutil
import ssl
import subprocess
from pathlib import Path

import tomli_w
import trustme
from paho.mqtt import publish

DEPLOY = Path(__file__).parents[1] / "deploy"
PASSWORD = "correct horse #7"


class SecureSite:
    def __init__(self, broker, folder, rigs=("rig1", "rig2")):
        self.folder, self.broker, self.url = folder, broker, f"mqtts://127.0.0.1:{broker.port}"
        ours, theirs = trustme.CA(), trustme.CA()
        ours.cert_pem.write_to_path(folder / "site-ca.pem")
        theirs.cert_pem.write_to_path(folder / "stranger-ca.pem")
        for name, authority in {"broker.pem": ours, "client.pem": ours, "stranger.pem": theirs}.items():
            authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(folder / name)
        shutil.copy(folder / "broker.pem", folder / "broker.key")
        shutil.copy(DEPLOY / "pilewatch.acl", folder)
        (folder / "right.password").write_text(f"{PASSWORD}\r\n")
        (folder / "wrong.password").write_text("hunter2")
        (folder / "passwords").write_text("".join(f"{name}:{PASSWORD}\n" for name in (*rigs, "office")))
        subprocess.run(["mosquitto_passwd", "-U", folder / "passwords"], check=True, capture_output=True)
        shipped = (DEPLOY / "mosquitto.conf").read_text().replace("/etc/mosquitto", str(folder))
        broker.config = shipped.replace("listener 8883", f"listener {broker.port} 127.0.0.1").splitlines()
        broker.start()

    def login(self, name):
        return {
            "username": name,
            "password_file": "right.password",
            "ca_file": "site-ca.pem",
            "cert_file": "client.pem",
        }

    def login_file(self, name):
        file = self.folder / f"{name}.toml"
        file.write_text(tomli_w.dumps(self.login(name)))
        return file

    def publish(self, name, topic, payloads, qos=1):
        context = ssl.create_default_context(cafile=self.folder / "site-ca.pem")
        context.load_cert_chain(self.folder / "client.pem")
        messages = [{"topic": topic, "payload": payload, "qos": qos} for payload in payloads]
        auth = {"username": name, "password": PASSWORD}
        publish.multiple(messages, "127.0.0.1", self.broker.port, auth=auth, tls=context)
