# Build and push the image of deploy/Dockerfile, put its name below, and then:
#   kubectl create secret generic backpass --from-literal=api-key="$(openssl rand -hex 24)"
#   kubectl apply -f deploy/kubernetes.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: backpass
spec:
  selector:
    matchLabels: { app: backpass }
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  template:
    metadata:
      labels: { app: backpass }
      annotations: { prometheus.io/scrape: "true", prometheus.io/port: "9464" }
    spec:
      terminationGracePeriodSeconds: 30
      automountServiceAccountToken: false
      # Or the Service below would set BACKPASS_PORT to its own address.
      enableServiceLinks: false
      containers:
        - name: backpass
          image: backpass
          ports:
            - { name: http, containerPort: 8080 }
            - { name: metrics, containerPort: 9464 }
          env:
            - { name: BACKPASS_PORT, value: "8080" }
            # The Service leaves this port out.
            - { name: BACKPASS_METRICS_PORT, value: "9464" }
            # With no limit on CPU the server would count the machine's cores, so this has to match the request below.
            - { name: BACKPASS_WORKERS, value: "2" }
            - { name: BACKPASS_SHUTDOWN_SECONDS, value: "20" }
            - name: BACKPASS_API_KEY
              valueFrom:
                secretKeyRef: { name: backpass, key: api-key }
          resources:
            # No limit on CPU: throttling would show as latency.
            requests: { cpu: "2", memory: 1Gi }
            limits: { memory: 2Gi }
          # Not /readyz, which fails while a pod is full: the autoscaler leaves unready pods out, and could stall just when
          # more are needed. A full pod refuses a stream at once, and the client's retry may reach another.
          readinessProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            timeoutSeconds: 5
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            initialDelaySeconds: 10
            timeoutSeconds: 5
          securityContext:
            runAsNonRoot: true
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
            seccompProfile: { type: RuntimeDefault }
          volumeMounts:
            # Large uploads, and an MP4 whose index comes last, wait here.
            - { name: temporary, mountPath: /tmp }
      volumes:
        - name: temporary
          emptyDir: {}
---
apiVersion: v1
kind: Service
metadata:
  name: backpass
spec:
  selector: { app: backpass }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: backpass
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: backpass }
  minReplicas: 2
  maxReplicas: 20
  metrics:
    # Open streams stay where they are, so a pod has to be added well before the others are full.
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 60 }
    # With Prometheus and its adapter, this can take the place of the above. It leaves out uploads, which fill any
    # idle core but give way to live streams.
    # - type: Pods
    #   pods:
    #     metric: { name: backpass_live_load }
    #     target: { type: AverageValue, averageValue: 600m }
  behavior:
    scaleDown:
      # Each pod that goes makes its clients reconnect.
      stabilizationWindowSeconds: 600
      policies:
        - { type: Pods, value: 1, periodSeconds: 120 }
