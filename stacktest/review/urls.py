from django.urls import path

from stacktest.review.views import copies, deciding, preparing, reviewing

DOCUMENT, REVISION = "documents/<int:pk>", "submissions/<int:pk>"

app_name = "review"
urlpatterns = [
    path(f"{DOCUMENT}/submit/", preparing.submit, name="submit"),
    path(f"{DOCUMENT}/reopen/", preparing.reopen, name="reopen"),
    path(f"{DOCUMENT}/cancel-correction/", preparing.cancel_correction, name="cancel_correction"),
    path(f"{DOCUMENT}/discard/", preparing.discard, name="discard"),
    path(f"{REVISION}/withdraw/", preparing.withdraw, name="withdraw"),
    path(f"{REVISION}/send/", preparing.send, name="send"),
    path(f"{REVISION}/signed-outside/", preparing.record_signature, name="record_signature"),
    path(f"{REVISION}/signed-page/", preparing.attach_signed_page, name="attach_signed_page"),
    path(f"{REVISION}/signed-page/<slug:sha256>/", copies.signed_page, name="signed_page"),
    path(f"{REVISION}/sent-outside/", preparing.record_sending, name="record_sending"),
    path(f"{REVISION}/answered-outside/", preparing.record_answer, name="record_answer"),
    path(f"{REVISION}/", copies.submission, name="submission"),
    path(f"{REVISION}/confidential/", copies.claim, name="claim"),
    path(f"{REVISION}/figure/", copies.figure, name="figure"),
    path(f"{REVISION}/standing/figure/", copies.standing_figure, name="standing_figure"),
    path(f"{REVISION}/sheets/", copies.sheets, name="sheets"),
    path(f"{REVISION}/changes/", copies.changes_made, name="changes"),
    path(f"{REVISION}/record/", copies.record, name="record"),
    path(f"{REVISION}/attachments/<int:number>/", copies.attachment, name="attachment"),
    path(f"{REVISION}/review/", reviewing.review, name="review"),
    path(f"{REVISION}/review/figure/", reviewing.reviewed_figure, name="reviewed_figure"),
    path(f"{REVISION}/review/runs/<slug:key>/", reviewing.rule_on_run, name="rule_on_run"),
    path(f"{REVISION}/review/check/", reviewing.rule_on_check, name="rule_on_check"),
    path(f"{REVISION}/review/comment/", reviewing.comment, name="comment"),
    path(f"{REVISION}/review/comments/<int:number>/remove/", reviewing.remove_comment, name="remove_comment"),
    path(f"{REVISION}/checklist/", reviewing.checklist_page, name="checklist"),
    path(f"{REVISION}/history/", reviewing.history, name="history"),
    path(f"{REVISION}/assign/", deciding.assign, name="assign"),
    path(f"{REVISION}/decide/", deciding.decide, name="decide"),
    path(f"{REVISION}/memo/", deciding.memo, name="memo"),
    path("queue/", deciding.queue, name="queue"),
]
