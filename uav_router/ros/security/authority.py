"""A fleet's certificate authority, which issues identities and signs documents."""

from datetime import datetime, timedelta, timezone

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs7

# A companion computer without a battery-backed clock boots with a date in the past.
VALID_FROM = datetime(2000, 1, 1, tzinfo=timezone.utc)
LIFETIME = timedelta(days=3650)


class Authority:
    def __init__(self) -> None:
        self.valid = VALID_FROM, datetime.now(timezone.utc) + LIFETIME
        self._name, self._key = _named("uav_router fleet"), _new_key()
        self._certificate = self._certify(self._name, self._key, is_authority=True)
        self.certificate = self._certificate.public_bytes(serialization.Encoding.PEM)
        self.key = _pem(self._key)

    def issue(self, enclave: str) -> tuple[bytes, bytes]:
        """A new certificate and its private key."""
        key = _new_key()
        certificate = self._certify(_named(enclave), key, is_authority=False)
        return certificate.public_bytes(serialization.Encoding.PEM), _pem(key)

    def signed(self, document: str) -> bytes:
        """The signed document, in the S/MIME form that DDS security reads."""
        builder = pkcs7.PKCS7SignatureBuilder().set_data(document.encode())
        builder = builder.add_signer(self._certificate, self._key, hashes.SHA256())
        options = [pkcs7.PKCS7Options.Text, pkcs7.PKCS7Options.DetachedSignature]
        return builder.sign(serialization.Encoding.SMIME, options)

    def _certify(
        self, subject: x509.Name, key: ec.EllipticCurvePrivateKey, is_authority: bool
    ) -> x509.Certificate:
        builder = x509.CertificateBuilder(
            self._name, subject, key.public_key(), x509.random_serial_number()
        )
        builder = builder.not_valid_before(self.valid[0]).not_valid_after(self.valid[1])
        limits = x509.BasicConstraints(ca=is_authority, path_length=None)
        return builder.add_extension(limits, critical=True).sign(self._key, hashes.SHA256())


def _new_key() -> ec.EllipticCurvePrivateKey:
    return ec.generate_private_key(ec.SECP256R1())  # the curve that DDS security prescribes


def _named(common_name: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, common_name)])


def _pem(key: ec.EllipticCurvePrivateKey) -> bytes:
    return key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
