import io
import re
import subprocess
import sys
import zipfile

from tests.installations import ROOT, Installation, Visitor


def uv(*arguments):
    subprocess.run([sys.executable, "-m", "uv", "--quiet", "--system-certs", *arguments], check=True)


def test_the_wheel_alone_serves_the_demo_and_builds_a_package(tmp_path):
    uv("build", "--wheel", "--python", sys.executable, "--out-dir", tmp_path, ROOT)
    uv("venv", "--python", sys.executable, tmp_path / "venv")
    (wheel,) = tmp_path.glob("*.whl")
    uv("pip", "install", "--python", tmp_path / "venv", "--constraint", ROOT / "constraints.txt", wheel)
    demo = Installation(tmp_path / "stacktest-demo", [tmp_path / "venv/bin/stacktest"], cwd=tmp_path)
    demo.environment.pop("PYTHONPATH", None)
    demo.environment["DATABASE_URL"] = f"postgresql:///real?host={tmp_path}"  # The demo must leave it alone.

    with demo.serving("--demo") as server:
        tester = Visitor(server.url)
        tester.get("/")
        home = tester.post("/demo/tester/").text
        assets = re.findall(r'"(/static/[^"]+)"', home)
        assert sum(asset.endswith(".css") for asset in assets) >= 2
        assert {tester.get(asset).status_code for asset in assets} == {200}

        (draft,) = demo.sql("SELECT id FROM documents_document WHERE kind = 'test' AND status = 'draft'")[0]
        assert tester.post(f"/documents/{draft}/report/").status_code == 200
        assert zipfile.ZipFile(io.BytesIO(tester.built_package(draft))).read("report.pdf").startswith(b"%PDF")

    assert "pip install 'stacktest[postgresql]'" in demo.refusal("serve", "--port=0")
    del demo.environment["DATABASE_URL"]
    assert "the demonstration's data" in demo.refusal("serve", "--port=0")
