import errno
import os

import pytest

from compliance.history import files
from tests.operations.servers import object_store


@pytest.fixture
def in_a_bucket(org, settings, monkeypatch):
    with object_store() as (environment, bucket):
        for name, value in environment.items():
            monkeypatch.setenv(name, value)
        options = {"bucket_name": bucket.name, "endpoint_url": environment["S3_ENDPOINT_URL"]}
        backend = {"BACKEND": "storages.backends.s3.S3Storage", "OPTIONS": options}
        settings.STORAGES = settings.STORAGES | {"default": backend}
        yield bucket


def test_a_write_that_fails_leaves_no_part_of_the_file(org, settings, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    files.store(b"first")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(files.StorageFault, match="could not be stored: No space left on device"):
        files.store(b"second")
    assert [path.read_bytes() for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()] == [b"first"]


def test_a_stored_file_is_streamed_under_the_name_given(org):
    response = files.download_stored(files.store(b"a,b"), "tags/1.csv")
    assert (response.getvalue(), response["Content-Length"]) == (b"a,b", "3")
    assert response["Content-Disposition"] == 'attachment; filename="tags_1.csv"'


@pytest.mark.slow
def test_files_in_a_bucket(org, in_a_bucket):
    sha256 = files.store(b"The permit")
    (kept,) = in_a_bucket.objects.all()
    assert kept.key == f"{org.pk}/{sha256[:2]}/{sha256}"
    assert files.download_stored(sha256, "permit.txt").getvalue() == b"The permit"

    kept.put(Body=b"Scribbles")
    with pytest.raises(files.DamagedFile, match="altered"):
        files.read(sha256)
    files.store(b"The permit")
    assert files.read(sha256) == b"The permit"

    kept.delete()
    with pytest.raises(files.DamagedFile, match="missing"):
        files.read(sha256)
    in_a_bucket.delete()
    with pytest.raises(files.StorageFault, match="NoSuchBucket"):
        files.store(b"The permit")
