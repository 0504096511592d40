from django.urls import path

from stacktest.review.views import decisions, review, submissions, submit

DOCUMENT, REVISION = "documents/<int:pk>", "submissions/<int:pk>"

app_name = "review"
urlpatterns = [
    path(f"{DOCUMENT}/submit/", submit.submit, name="submit"),
    path(f"{DOCUMENT}/reopen/", submit.reopen, name="reopen"),
    path(f"{DOCUMENT}/cancel-correction/", submit.cancel_correction, name="cancel_correction"),
    path(f"{DOCUMENT}/discard/", submit.discard, name="discard"),
    path(f"{REVISION}/withdraw/", submit.withdraw, name="withdraw"),
    path(f"{REVISION}/send/", submit.send, name="send"),
    path(f"{REVISION}/signed-outside/", submit.record_signature, name="record_signature"),
    path(f"{REVISION}/signed-page/", submit.attach_signed_page, name="attach_signed_page"),
    path(f"{REVISION}/signed-page/<slug:sha256>/", submissions.signed_page, name="signed_page"),
    path(f"{REVISION}/sent-outside/", submit.record_sending, name="record_sending"),
    path(f"{REVISION}/answered-outside/", submit.record_answer, name="record_answer"),
    path(f"{REVISION}/", submissions.submission, name="submission"),
    path(f"{REVISION}/confidential/", submissions.claim, name="claim"),
    path(f"{REVISION}/figure/", submissions.figure, name="figure"),
    path(f"{REVISION}/standing/figure/", submissions.standing_figure, name="standing_figure"),
    path(f"{REVISION}/sheets/", submissions.sheets, name="sheets"),
    path(f"{REVISION}/changes/", submissions.changes_made, name="changes"),
    path(f"{REVISION}/record/", submissions.record, name="record"),
    path(f"{REVISION}/attachments/<int:number>/", submissions.attachment, name="attachment"),
    path(f"{REVISION}/review/", review.review, name="review"),
    path(f"{REVISION}/review/figure/", review.reviewed_figure, name="reviewed_figure"),
    path(f"{REVISION}/review/runs/<slug:key>/", review.rule_on_run, name="rule_on_run"),
    path(f"{REVISION}/review/check/", review.rule_on_check, name="rule_on_check"),
    path(f"{REVISION}/review/comment/", review.comment, name="comment"),
    path(f"{REVISION}/review/comments/<int:number>/remove/", review.remove_comment, name="remove_comment"),
    path(f"{REVISION}/checklist/", review.checklist_page, name="checklist"),
    path(f"{REVISION}/history/", review.history, name="history"),
    path(f"{REVISION}/assign/", decisions.assign, name="assign"),
    path(f"{REVISION}/decide/", decisions.decide, name="decide"),
    path(f"{REVISION}/memo/", decisions.memo, name="memo"),
    path("queue/", decisions.queue, name="queue"),
]
